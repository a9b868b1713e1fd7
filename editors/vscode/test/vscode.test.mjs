// One session in real VS Code. It begins in an untrusted folder whose settings name another server.

import assert from "node:assert/strict";
import { chmodSync, existsSync, readFileSync, renameSync } from "node:fs";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { ATTEMPT_MS, eventually, example, Workbench } from "./workbench.mjs";

const LIVE_POOL = "H1S-WMG≤ · structurally bounded · 4 minimal siphons · live · reversible";
const POOL = "piscine à [6] cabines.petri";
const MARKUP = "<img src=x onerror=alert(1)>";

const code = new Workbench("réseaux [v2] (100%)");
const pidFile = join(code.home, "pid");
const ownServer = code.write("tools/my petrel", `#!/bin/sh\necho $$ > '${pidFile}'\nexec ./server/petrel "$@"\n`);
chmodSync(ownServer, 0o755);
code.write(".vscode/settings.json", JSON.stringify({ "petrel.server.path": ownServer }));
code.write(POOL, example("pool.petri"));
code.write("names.petri", `place "${MARKUP}" = 9007199254740993, b\r\ntrans t: 2*"${MARKUP}" -> b if b < 3\r\n`);
code.write("long.petri", "place first = 1, last, p[0]\nfor i in 0..200 { place p[i + 1]; trans t[i]: p[i] -> p[i + 1] }\ntrans begin: first -> p[0]\ntrans finish: p[200] -> last\n");
code.write("mutex é.NET", example("mutex.net"));
code.write("pajek.net", "*Vertices 2\n1 a\n2 b\n");
code.write("feux [tricolores].pnml", example("traffic-lights.pnml"));
code.write("broken.pnml", "<pnml><net>");

before(() => code.start({}));
after(() => code.stop());

const press = (keys) => code.page.keyboard.press(keys);
const type = (text) => code.page.keyboard.type(text);
const status = (text) => code.status.filter({ hasText: text }).waitFor();
const shows = (selector, text) => code.preview.locator(selector, { hasText: text }).waitFor();
const holds = (place, count) => code.preview.locator(`[aria-label^="Place ${place}, ${count} token"]`).waitFor();
const ids = (selector) => code.preview.locator(selector).evaluateAll((nodes) => nodes.map((node) => node.dataset.id).sort());
const are = (selector, expected) => eventually(async () => assert.deepEqual(await ids(selector), expected));
const places = () => code.preview.locator(".node").evaluateAll((nodes) => Object.fromEntries(nodes.map((node) => [node.dataset.id, node.style.transform])));
const toast = (text) => code.page.locator(".notification-list-item", { hasText: text }).first();

/** The steps build on each other, so after a failure the rest fail at once and do not each wait. */
let failed = false;
function step(name, body) {
  test(name, async () => {
    assert.ok(!failed, "an earlier step failed");
    failed = true;
    await body().catch(async (error) => {
      const path = join(code.home, "../petrel-vscode-failure.png");
      await code.page.screenshot({ path });
      throw new Error(`${error.message}\nThe screen is in ${path}`, { cause: error });
    });
    failed = false;
  });
}

async function setCabins(from, to) {
  await code.goTo(`cabins = ${from}`);
  await press("Backspace");
  await type(to);
}

step("the server inside gives verdicts, and an untrusted workspace cannot name another", async () => {
  await code.open(POOL);
  await press("Control+B");
  await status(LIVE_POOL);
  await code.editor.locator(".codelens-decoration", { hasText: "live" }).first().waitFor();
  assert.ok(!existsSync(pidFile));
});

step("a squiggle follows an edit", async () => {
  const squiggle = code.editor.locator(".squiggly-warning");
  assert.equal(await squiggle.count(), 0);
  await setCabins("6", "5");
  await eventually(async () => {
    const box = await squiggle.first().boundingBox();
    const name = await code.editor.locator(".view-line").getByText(/^Cabins$/).first().boundingBox();
    assert.ok(Math.hypot(box.x - name.x, box.y - name.y, box.width - name.width) < 5, "the squiggle is not on Cabins");
  });
  await code.status.locator(".codicon-error").waitFor();
  await setCabins("5", "6");
  await status(LIVE_POOL);
  await squiggle.first().waitFor({ state: "detached" });
});

step("a hover describes the shared place", async () => {
  await code.goTo("= bags, Cab");
  await code.command("Show or Focus Hover");
  await code.page.locator(".monaco-hover", { hasText: /shared/i }).waitFor();
  await press("Escape");
});

step("a setting reaches the server", async () => {
  const bound = code.editor.locator(".view-line", { hasText: "≤" }).first();
  await bound.waitFor();
  code.write(".vscode/settings.json", JSON.stringify({ "petrel.server.path": ownServer, "petrel.inlayHints.bounds": false }));
  await bound.waitFor({ state: "detached" });
});

step("the preview draws the net, lights the cursor's node, and goes to the source", async () => {
  await code.command("Petrel: Show the Net");
  await holds("Cabins", 6);
  assert.deepEqual([(await ids(".place")).length, (await ids(".transition")).length], [9, 7]);
  await code.goTo("RelK2");
  await are(".node.lit", ["t:RelK2"]);
  await code.node("p:WaitBag").locator(".shape").click();
  await code.page.locator('[id="status.editor.selection"]', { hasText: "(7 selected)" }).waitFor();
  await are(".node.lit", ["p:WaitBag"]);
});

step("a rename changes every use, and moves nothing in the picture", async () => {
  const { "p:WaitBag": spot, ...others } = await places();
  await press("F2");
  await code.page.locator(".rename-box input:focus").fill("Entrée");
  await press("Enter");
  await code.node("p:Entrée").waitFor();
  await eventually(async () => assert.equal((await code.editor.locator(".view-lines").innerText()).match(/Entrée/g).length, 3));
  assert.deepEqual(await places(), { ...others, "p:Entrée": spot });
});

step("the picture stays through an error and a new place", async () => {
  const earlier = await places();
  await code.goTo("reversible");
  await type(" \nplace ,");
  await shows("#stale", "errors");
  await status("in the net");
  assert.deepEqual(await places(), earlier);
  await press("Backspace");
  await type("Sauna ");
  await code.node("p:Sauna").waitFor();
  const now = await places();
  assert.deepEqual(now, { ...earlier, "p:Sauna": now["p:Sauna"] });
  await press("Control+Shift+K");
  await status(LIVE_POOL);
});

step("a click fires a transition; undo, the way back and reset work", async () => {
  await are(".enabled", ["t:Enter"]);
  await code.node("t:Enter").locator(".shape").click();
  await holds("Out", 14);
  await code.preview.locator('.enabled[data-id="t:GetK"] .shape').click();
  await holds("Cabins", 5);
  await code.preview.getByLabel("Undo").click();
  await holds("Cabins", 6);
  await code.preview.getByText("Take me back", { exact: true }).click();
  await holds("Out", 15);
  await shows("#position", /Step (\d+) of \1$/);
  await code.preview.getByLabel("Reset").click();
  await shows("#position", /Initial marking|Step 0/);
});

step("the game, pan and zoom work by keyboard", async () => {
  await code.preview.locator("#picture").focus();
  await press("Tab");
  await press("Enter");
  await holds("Entered", 1);
  await press("ArrowLeft");
  await holds("Entered", 0);
  await press("ArrowRight");
  await holds("Entered", 1);
  await press("Home");
  await holds("Entered", 0);
  const view = () => code.preview.locator("#scene").getAttribute("transform");
  await press("0");
  const fitted = await view();
  for (const key of ["+", "Shift+ArrowUp"]) {
    await press(key);
    await eventually(async () => assert.notEqual(await view(), fitted));
    await press("0");
    await eventually(async () => assert.equal(await view(), fitted));
  }
});

step("the siphon to blame is lit, and its witness plays to the deadlock", async () => {
  await are(".blamed", []);
  await setCabins("6", "5");
  await are(".blamed", ["p:Bags", "p:Cabins", "p:Dress", "p:Dressed", "p:Undress"]);
  await eventually(async () => {
    await code.editor.locator(".codelens-decoration a", { hasText: /step/ }).first().click({ timeout: ATTEMPT_MS });
    await code.preview.locator("#position", { hasText: "Step 0 of" }).waitFor({ timeout: ATTEMPT_MS });
  });
  await code.preview.getByLabel("Next step").click();
  await holds("Out", 14);
  await code.preview.getByLabel("To the end").click();
  await shows("#position", "nothing can fire");
  await holds("Cabins", 0);
  await shows("#message", "stuck");
  await setCabins("5", "6");
  await holds("Cabins", 1);
  await are(".blamed", []);
  assert.doesNotMatch(await code.preview.locator("footer").innerText(), /stuck|blame|nothing can fire/);
});

step("names stay text, counts stay exact, and the page refuses inline scripts", async () => {
  await code.goTo("pool");
  await code.open("names.petri");
  await holds(MARKUP, "9,007,199,254,740,993");
  await shows(".arc.input .weight", "2");
  await shows(".arc.inhibitor .weight", "3");
  assert.equal(await code.preview.locator("img").count(), 0);
  const ran = await code.preview.locator("body").evaluate((body) => {
    body.append(Object.assign(body.ownerDocument.createElement("script"), { textContent: "document.body.dataset.ran = 1" }));
    return "ran" in body.dataset;
  });
  assert.equal(ran, false);
});

step("a large net shows the cursor's neighbourhood", async () => {
  await code.open("long.petri");
  await code.goTo("beg");
  await shows("#extent", "of 405");
  await are(".node.lit", ["t:begin"]);
  assert.equal(await code.node("t:finish").count(), 0);
  await code.goTo("fin");
  await are(".node.lit", ["t:finish"]);
  assert.equal(await code.node("t:begin").count(), 0);
});

step("a .net file is claimed only if it is Tina's", async () => {
  const mode = code.page.locator('[id="status.editor.mode"]');
  await code.open("pajek.net");
  await code.open("mutex é.NET");
  await holds("lock", 1);
  await mode.getByText("Tina").waitFor();
  await code.open("pajek.net");
  await mode.getByText("Plain Text").waitFor();
});

step("a PNML file opens as .petri, and a broken one says why not", async () => {
  await code.open("broken.pnml");
  await code.command("Petrel: Open as .petri");
  await toast(/XML/i).waitFor();
  await code.open("feux [tricolores].pnml");
  await code.command("Petrel: Open as .petri");
  await status("live");
  await press("Control+S");
  await eventually(() => assert.match(readFileSync(join(code.folder, "feux [tricolores].petri"), "utf8"), /^trans /m));
});

step("a net is exported beside its file", async () => {
  await code.open("mutex é.NET");
  await status("live");
  await code.command("Petrel: Export the Net…");
  await code.page.locator(".quick-input-list").getByText("SVG", { exact: true }).click();
  await code.page.locator(".quick-input-widget").getByRole("button", { name: "OK" }).click();
  await eventually(() => assert.match(readFileSync(join(code.folder, "mutex é.svg"), "utf8"), /<svg[^]*critical_a/));
});

step("a trusted workspace can name the server", async () => {
  await code.page.locator(".statusbar").getByText("Restricted Mode").click();
  await code.page.getByRole("button", { name: "Trust", exact: true }).click();
  await eventually(() => assert.ok(existsSync(pidFile)));
  await code.page.locator(".monaco-modal-editor-block").getByRole("button", { name: /^Close/ }).first().click();
  await status("live");
});

step("a dead or missing server is reported, and restarts", async () => {
  renameSync(ownServer, `${ownServer}.away`);
  process.kill(Number(readFileSync(pidFile, "utf8")), "SIGKILL");
  await status("Petrel is down");
  await toast("The Petrel server stopped").getByRole("button", { name: "Restart" }).click();
  await toast("my petrel was not found").waitFor();
  renameSync(`${ownServer}.away`, ownServer);
  await code.status.click();
  await status("live");
});
