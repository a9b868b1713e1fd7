// A new user's first hour, by real key presses and with the editor's default settings.
// Files start in the order of their names, and this one takes longest, so it should stay the first.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { session } from "./session.mjs";
import { ATTEMPT_MS, eventually, insist } from "./waiting.mjs";
import { example, exampleNames, Workbench } from "./workbench.mjs";

const README = readFileSync(join(import.meta.dirname, "../README.md"), "utf8");

const code = new Workbench("nets");
for (const name of ["buffer.petri", "buffer.net", "signs.petri", "block.petri", "missing.petri", ...exampleNames.map((name) => `typed/my-${name}`)]) code.write(name, "");
// What the typed examples import.
for (const name of exampleNames) code.write(`typed/${name}`, example(name));

const { step, press, type, status } = session(code, { viewport: { width: 1280, height: 720 } });
// VS Code indents only once it has coloured the line above, which at this speed it may not have.
const unindented = (text) => text.replace(/^ +/gm, "");

/**
 * Types as a person does: the editor indents, and it has answered the last key before Enter comes. The keys before that
 * one are sent without waiting for the screen after each, which would take most of the time.
 */
async function typeLines(text) {
  const lines = unindented(text).split("\n");
  for (const [index, line] of lines.entries()) {
    for (const burst of line.match(/[ -~]+(?=.)|./gu) ?? []) await Promise.all([...burst].map(type));
    await code.status.filter({ hasNotText: /^\s*Petrel\s*$/ }).waitFor();
    if (index < lines.length - 1) await press("Enter");
  }
}

/** Waits for a list of completions. Keys that come faster than a person's can close it, so the last is typed again. */
async function offered(labels, lastKey) {
  const rows = code.page.locator(".suggest-widget.visible .monaco-list-row .label-name");
  await insist(async (limit) => {
    await press("Backspace");
    await type(lastKey);
    await rows.first().waitFor(limit);
    assert.deepEqual(await rows.allInnerTexts(), labels);
  });
}

/** Saves and closes the active file, and gives its text. */
async function saved(name) {
  await code.save();
  await code.closeTab(name.split("/").at(-1));
  return code.read(name);
}

async function closeAll() {
  await code.command("View: Close All Editor Groups");
  await code.page.getByRole("button", { name: "Don't Save" }).click();
  await code.page.locator(".tab").first().waitFor({ state: "detached" });
  await code.status.waitFor({ state: "hidden" });
}

/** What a numbered step of the README has between a pair of marks. */
function inStep(number, mark) {
  const text = new RegExp(`^${number}\\. .*(\\n   .*)*`, "m").exec(README)[0].replace(/\s+/g, " ");
  return text.split(mark).filter((_, index) => index % 2 === 1);
}

step("the walkthrough opens a blank net beside itself, which says what to type", async () => {
  const button = code.page.getByRole("button", { name: "New Petri Net" });
  await eventually(async () => {
    await code.command("Petrel: Get Started");
    await button.click({ timeout: ATTEMPT_MS });
  });
  await status("empty net: type");
  await code.isTypingIn("Untitled");
  const lines = await code.page.locator(".getting-started-step.expanded code").allInnerTexts();
  await typeLines(lines.join("\n"));
  await status(/^\s*live/);
  await code.page.locator(".getting-started-step", { hasText: "See it and play it" }).click();
  await code.page.getByRole("button", { name: "Show the Net", exact: true }).click();
  await code.node("t:boil").waitFor();
  await code.editor.waitFor();
  await closeAll();
});

step("the README works as it is written", async () => {
  const [menuItem, verdict] = inStep(1, "**");
  await code.command("Create: New File...");
  await code.row(menuItem).click();
  await status("empty net");
  await code.isTypingIn("Untitled");
  await typeLines(/```\n([^]*?)\n```/.exec(README)[1]);
  await status(new RegExp(`^\\s*${verdict}`));

  for (const keys of inStep(2, "`")[0].split(" ")) await press(keys.toLowerCase().replace("ctrl", "Control"));
  await code.preview.locator('.enabled[data-id="t:boil"] .shape').click();
  await code.preview.locator('.enabled[data-id="t:cool"]').waitFor();

  await code.goTo("hot -> cold");
  await press("Shift+Home");
  await type(inStep(3, "`")[0]);
  await code.lens(inStep(3, "**")[0], code.preview.locator("#position", { hasText: "Step 0 of 1" }));

  await code.goTo(inStep(4, "`")[0]);
  await code.quickFix(/./);
  await status(new RegExp(`^\\s*${inStep(4, "**")[0]}`));
  await closeAll();

  const { commands } = JSON.parse(readFileSync(join(import.meta.dirname, "../package.json"), "utf8")).contributes;
  for (const [, title] of README.matchAll(/\*\*Petrel: (.*?)\*\*/g)) assert.ok(commands.some((command) => command.title === title), title);
});

step("an example opens under its name, and the language reference beside it", async () => {
  await code.openExample("swimming", "pool.petri");
  await code.page.locator(".tab.active", { hasText: "pool.petri" }).waitFor();
  await status("2 claims hold");
  await code.command("Petrel: Show the Language Reference");
  await code.webview("vscode.markdown-language-features").getByRole("heading", { name: "The .petri language" }).waitFor();
  await closeAll();
});

for (const [name, head, listed, tail] of [
  ["buffer.petri", "place buffer_free = 1, buffer\ntrans put: buffer_free -> buffer", ["buffer", "buffer_free"], "trans get: buffer -> buffer_f"],
  ["buffer.net", "pl buffer_free (1)\ntr put buffer_free -> buffer", ["buffer_free"], "tr get buffer -> buffer_f"],
]) {
  step(`Enter breaks the line while completions are open, and Tab takes one, in ${name}`, async () => {
    await code.open(name);
    await typeLines(head);
    await offered(listed, head.at(-1));
    await press("Enter");
    await type(tail);
    await offered(["buffer_free"], tail.at(-1));
    await press("Tab");
    await status(/^\s*live/);
    assert.equal(await saved(name), `${head}\n${tail}ree`);
  });
}

step("no sign takes a completion", async () => {
  const lines = [..." ,;:.+-*/%=<>!#\"()[]{}"].map((sign) => `trans t: buf${sign}`);
  await code.open("signs.petri");
  await type("place buffer");
  for (const line of lines) {
    await Promise.all([...`\n${line.slice(0, -1)}`].map(type));
    await offered(["buffer"], "f");
    await type(line.at(-1));
  }
  assert.equal(unindented(await saved("signs.petri")), ["place buffer", ...lines].join("\n"));
});

step("no bracket or quote is added", async () => {
  const text = 'const size = [\n1, 2\n]\nif (\n1 < 2\n) {\nplace "a \\" b"\n}';
  await code.open("block.petri");
  await typeLines(text);
  assert.equal(unindented(await saved("block.petri")), text);
});

step("one quick fix declares all missing places", async () => {
  await code.open("missing.petri");
  await typeLines("trans boil: cold -> hot\ntrans pour: hot -> tea");
  await code.quickFix("Declare all 3 missing places");
  await status("sound");
  assert.match(await saved("missing.petri"), /^place cold, hot, tea\ntrans boil/);
});

for (const name of exampleNames) {
  step(`${name} can be typed`, async () => {
    await code.open(`my-${name}`);
    await typeLines(example(name));
    assert.equal(unindented(await saved(`typed/my-${name}`)), unindented(example(name)));
  });
}
