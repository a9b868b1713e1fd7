// The playground as a student uses it, by key presses.

import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { EXAMPLES, exampleNames } from "./site.mjs";
import { browsing, eventually, KETTLE } from "./visit.mjs";

const PETREL = process.env.PETREL ?? join(import.meta.dirname, "../../target/debug/petrel");
const visit = browsing();

const answers = (tab) => tab.page.locator("[data-property]").evaluateAll((all) => Object.fromEntries(all.map(({ dataset }) => [dataset.property, dataset.answer])));

test("it opens on the pool, and the verdicts and findings on every example are the binary's", async (t) => {
  const tab = await visit(t);
  await tab.shows("pool.petri");
  await tab.headline("live · 2 claims hold");
  const { stdout, error } = spawnSync(PETREL, ["check", "--format", "json", ...exampleNames], { cwd: EXAMPLES, encoding: "utf8" });
  assert.ifError(error);
  const reports = stdout.trim().split("\n").map((line) => JSON.parse(line));
  assert.deepEqual(reports.map(({ file }) => file), exampleNames);
  for (const { file, verdicts, diagnostics } of reports) {
    await tab.openExample(file);
    await tab.shows(file);
    await tab.headline();
    const expected = Object.entries(verdicts).map(([property, { value }]) => [property, value === null ? "unknown" : value ? "yes" : "no"]);
    assert.deepEqual(await answers(tab), Object.fromEntries(expected), file);
    assert.equal(await tab.page.locator("#summary").textContent(), diagnostics.find(({ code }) => code === "summary").message, file);
    assert.equal(await tab.page.locator("#findings > li").count(), diagnostics.length - 1, file);
  }
  await tab.choose("Examples");
  await eventually(async () => assert.equal(await tab.page.locator(".card img").evaluateAll((all) => all.filter((image) => image.naturalWidth > 0).length), exampleNames.length));
});

test("a cabin less gives a deadlock, which can be read, played and repaired", async (t) => {
  const tab = await visit(t);
  await tab.headline("live");
  await tab.find("6");
  await tab.type("5");
  await tab.headline("not live (deadlock)");
  await tab.sees("#findings", "the net can get stuck after 50 steps");
  await tab.sees(".cm-lintRange-warning", "Cabins");
  await tab.sees(".hint", "(max 5)");
  await tab.sees(".lenses", "Show the deadlock (50 steps)");

  await tab.page.locator("#findings").getByRole("button", { name: "as a table" }).press("Enter");
  await tab.sees("#trace-table", "Cabins 5 → 4");
  await tab.page.locator("#trace-table").press("ArrowDown");
  await tab.press("ArrowDown", "ArrowDown");
  await tab.preview.locator(".node.lit", { hasText: "Enter" }).waitFor();
  await tab.page.getByRole("tab", { name: "Trace" }).press("ArrowLeft");
  await tab.sees("#reasons", "Not live: after 50 steps");
  await tab.press("ArrowLeft");

  await tab.page.locator("#findings").getByRole("button", { name: "Show the deadlock" }).press("Enter");
  await tab.preview.getByText("Step 0 of 50").waitFor();
  await tab.press("End");
  await tab.preview.getByText("Step 50 of 50 · nothing can fire").waitFor();
  await tab.press("m");
  await tab.preview.locator("#graph-summary", { hasText: "9029 markings" }).waitFor();
  await tab.press("m");

  await tab.choose(/^Add 1 token to Cabins/);
  await tab.hasText(/cabins = 6/);
  await tab.headline(/^live/);
});

test("what is typed is what is in the file, and the editor's commands work by their keys", async (t) => {
  const tab = await visit(t);
  await tab.choose(/^New$/);
  await tab.headline("empty net");
  await tab.type("place cold = (1), hot\ntrans boil: cold -> ho");
  await tab.sees(".cm-tooltip-autocomplete:not(.cm-tooltip-autocomplete-disabled) [aria-selected]", "hot");
  await tab.press("Enter");
  await tab.hasText("place cold = (1), hot\ntrans boil: cold -> ho\n");
  await tab.headline("No verdicts: the text has 1 error");
  assert.deepEqual(new Set(Object.values(await answers(tab))), new Set(["none"]));
  await tab.press("ArrowLeft", "Control+.");
  await tab.sees(".menu", "hot");
  await tab.press("Enter", "Control+End");
  await tab.type("trans  cool: hot -> col");
  await tab.sees(".cm-tooltip-autocomplete:not(.cm-tooltip-autocomplete-disabled) [aria-selected]", "cold");
  await tab.press("Tab", "Shift+Alt+F");
  await tab.hasText(KETTLE.replace("1", "(1)"));
  await tab.headline(/^live/);
  await tab.sees(".token-function", "boil");

  await tab.find("> cold");
  await tab.press("ArrowRight", "ArrowLeft", "Control+i");
  await tab.sees(".cm-tooltip .markdown", "Producers: cool");
  await tab.press("Escape", "F12");
  await tab.sees(".cm-activeLine", "place cold");
  await tab.press("F2");
  await tab.sees("dialog", "Rename");
  await tab.type("hot\n");
  await tab.sees("dialog .complaint", "hot");
  await tab.press("Control+a");
  await tab.type("icy\n");
  await tab.hasText(KETTLE.replace("1", "(1)").replaceAll("cold", "icy"));
  await tab.preview.locator(".node", { hasText: "icy" }).waitFor();

  await tab.toEnd();
  await tab.type("module M(place a, const n) {\ntrans t: n*a -> n*a\n}\npart m = M(hot, ");
  await tab.sees(".signature strong", "const n");
  await tab.type("1)\nexpe");
  await tab.sees(".cm-tooltip-autocomplete:not(.cm-tooltip-autocomplete-disabled) [aria-selected]", "expect");
  await tab.press("Tab");
  await tab.type("safe");
  await tab.hasText(/\{\n {4}trans t: n\*a -> n\*a\n\}\npart m = M\(hot, 1\)\nexpect safe$/);
  await tab.headline("1 claim holds");
  await tab.type("\ntrans melt: -> hot");
  await tab.sees("#findings li:has-text('icy can grow') button", "Show the growth");

  await tab.press("Escape", "Tab");
  assert.equal(await tab.page.locator(":focus").getAttribute("id"), "rows");
});

test("a download is the binary's export, and says what it loses", async (t) => {
  const tab = await visit(t);
  await tab.headline();
  await tab.choose("Download");
  const download = async (label) => {
    const [file] = await Promise.all([tab.page.waitForEvent("download"), tab.choose(label)]);
    return [file.suggestedFilename(), readFileSync(await file.path(), "utf8")];
  };
  const pool = join(EXAMPLES, "pool.petri");
  assert.deepEqual(await download(/^pool\.petri/), ["pool.petri", readFileSync(pool, "utf8")]);
  assert.deepEqual(await download(/^LoLA/), ["pool.lola", execFileSync(PETREL, ["convert", pool, "--to", "lola"], { encoding: "utf8", stdio: "pipe" })]);
  await tab.sees(".outcome li", "claims");
  assert.match((await download(/^SVG/))[1], /<svg[^]*Cabins/);
});

test("on a phone every view fits and works by touch, in the dark too", async (t) => {
  const tab = await visit(t, { viewport: { width: 360, height: 700 }, hasTouch: true, isMobile: true, colorScheme: "dark" });
  await tab.headline("live");
  for (const button of await tab.page.locator("#top button, #text .bar button:visible").all()) {
    const { x, width } = await button.boundingBox();
    assert.ok(x >= 0 && x + width <= 360, await button.getAttribute("id"));
  }
  await tab.page.getByRole("tab", { name: "Picture" }).tap();
  await tab.preview.locator(".enabled .shape").tap();
  await tab.preview.getByText("Step 1 of 1").waitFor();
  const paper = () => tab.preview.locator("body").evaluate((body) => body.computedStyleMap().get("background-color").toString());
  assert.notEqual(await paper(), "rgb(255, 255, 255)");
  await tab.page.getByRole("button", { name: "Light or dark" }).tap();
  await eventually(async () => assert.equal(await paper(), "rgb(255, 255, 255)"));
  await tab.page.locator("#headline").tap();
  await tab.sees("#main-verdicts", "It never gets stuck");
  await tab.page.getByRole("tab", { name: "Text" }).tap();
  await tab.page.locator(".token-variable", { hasText: "Bags" }).first().tap();
  await tab.page.getByRole("button", { name: "Edit" }).tap();
  await tab.page.getByRole("menuitem", { name: "Explain" }).tap();
  await tab.sees(".cm-tooltip .markdown", "Tokens: 10");
});
