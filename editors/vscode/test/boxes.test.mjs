// Parts as boxes that open and close, in real VS Code.

import assert from "node:assert/strict";
import { probes } from "./probes.mjs";
import { session } from "./session.mjs";
import { eventually } from "./waiting.mjs";
import { example, Workbench } from "./workbench.mjs";

const PLANT = `module Machine(place input, place output) {
    place free = 1, loaded, worked, broken
    trans load:   input + free -> loaded
    trans work:   loaded -> worked
    trans unload: worked -> output + free
    trans fail:   loaded -> broken
    trans mend:   broken -> loaded
}

module Line(place input, place output) {
    for i in 0..5 { place belt[i] }
    trans enter "": input -> belt[0]
    for i in 0..4 { part at[i] = Machine(belt[i], belt[i + 1]) }
    trans leave: belt[4] -> output
}

const lines = 12
place store[0] = 1
for i in 0..lines {
    if i > 0 { place store[i] }
    part line[i] = Line(store[i], store[(i + 1) % lines])
}
expect always store[2] == 0
`;

const code = new Workbench("parts");
code.write("plant.petri", PLANT);
code.write("railway.petri", example("railway.petri"));

const { step, press, type } = session(code, { flags: ["--disable-workspace-trust"], viewport: { width: 1500, height: 850 } });
const { shows, holds, ids, are, places, isInSight, isFresh, fire, drag } = probes(code);
const click = (id, options) => code.node(id).locator(".shape").click(options);
/** @param {string[]} names */
const areOpen = (...names) => are(".part.open", names.map((name) => `b:${name}`));

step("a net of over 500 nodes is a dozen boxes, with their tokens", async () => {
  await code.open("plant.petri");
  await press("Control+B");
  await code.command("Petrel: Show the Net");
  await holds("store[0]", 1);
  assert.deepEqual([(await ids(".part")).length, (await ids(".node")).length], [12, 24]);
  await are(".enabled", ["b:line[0]"]);
  await shows("#message", "in a green box");
  await shows('[data-id="b:line[3]"] .badge', "4");
  assert.match(await code.node("b:line[3]").getAttribute("aria-label"), /^Part line\[3\] of Line, 43 nodes, at\[0\]\.free = 1/);
  assert.equal(await code.preview.locator("#extent").isVisible(), false);
});

step("a click opens a box and another puts everything back", async () => {
  const before = await places();
  await click("b:line[0]");
  await areOpen("line[0]");
  await are(".silent", ["t:line[0].enter"]);
  await isInSight("b:line[0]");
  await shows('[data-id="p:line[0].belt[0]"] .name', /^belt\[0\]$/);
  await click("b:line[0]");
  await areOpen();
  assert.deepEqual(await places(), before);
});

step("the keyboard opens a box and plays, and the game opens the part that it comes to", async () => {
  await code.preview.locator("#picture").focus();
  await press("Tab");
  await are(".node:focus", ["b:line[0]"]);
  await press("Enter");
  await areOpen("line[0]");
  await are(".node:focus", ["t:line[0].enter"]);
  await press("Enter");
  await areOpen("line[0]", "line[0].at[0]");
  await isInSight("t:line[0].at[0].load");
  await are(".node:focus", ["t:line[0].at[0].load"]);
  await press("Enter");
  await holds("line[0].at[0].loaded", 1);
  await click("t:line[0].at[0].work");
  await holds("line[0].at[0].worked", 1);
  await click("t:line[0].at[0].unload");
  await areOpen("line[0]", "line[0].at[0]", "line[0].at[1]");
  await isInSight("t:line[0].at[1].load");
});

step("a witness takes the picture along, and what the user opened stays open", async () => {
  const option = code.preview.locator("#witnesses option", { hasText: "store[2]" });
  await code.preview.locator("#witnesses").selectOption(await option.getAttribute("value"));
  await shows("#position", "Step 0 of 28");
  await code.preview.getByLabel("To the end").click();
  await holds("store[2]", 1);
  await code.preview.locator("#picture").focus();
  for (const position of [27, 26]) {
    await press("ArrowLeft");
    await shows("#position", `Step ${position} of`);
  }
  await areOpen("line[0]", "line[1]", "line[1].at[3]");
  await are(".next", ["t:line[1].at[3].unload"]);
  await isInSight("t:line[1].at[3].unload");
});

step("open parts and a pin inside one outlast a reload and an edit", async () => {
  const pinned = "p:line[1].at[3].broken";
  await isInSight(pinned);
  await drag(pinned, 40, 70);
  await are(".pinned", [pinned]);
  const before = await places();
  await code.reload();
  await are(".pinned", [pinned]);
  await eventually(async () => assert.deepEqual(await places(), before));
  const arcs = await code.preview.locator(".arc").count();
  await code.goTo("broken -> loaded");
  await type("\ntrans scrap: broken -> free");
  await code.node("t:line[1].at[3].scrap").waitFor();
  await eventually(async () => assert.equal(await code.preview.locator(".arc").count(), arcs + 2));
  await isFresh();
  await are(".pinned", [pinned]);
  await code.save();
});

step("C closes all, O says when that is too much, and a box leads to its line and is lit from it", async () => {
  await code.preview.locator("#picture").focus();
  await press("c");
  await areOpen();
  await are(".next", ["b:line[1]"]);
  await press("o");
  await shows("#message", "too large for one picture");
  await areOpen();
  await click("b:line[1]", { modifiers: ["Alt"] });
  await code.page.locator('[id="status.editor.selection"]', { hasText: "Ln 22, Col 10" }).waitFor();
  await are(".node.lit", ["b:line[1]"]);
  await press("Home");
  await eventually(async () => assert.equal((await ids(".part.lit")).length, 12));
});

step("all parts of a smaller net open, and the export has them", async () => {
  await code.goTo("lines = 12");
  await press("Backspace");
  await press("Backspace");
  await type("3");
  await eventually(async () => assert.equal((await ids(".part")).length, 3));
  await isFresh();
  await code.preview.getByLabel("Open all parts").click();
  await eventually(async () => assert.equal((await ids(".frame")).length, 15));
  await code.exportAs("SVG");
  await code.toast("Exported").waitFor();
  assert.equal(code.read("plant.svg").match(/class="frame"/g).length, 15);
});

step("where much can fire, the game opens the part that its token has entered", async () => {
  await code.goTo("module Machine");
  await code.open("railway.petri");
  await holds("depot[east]", 1);
  await fire("depart[east]");
  await areOpen("block[0]");
  for (const name of ["close", "raise"]) {
    await isInSight(`t:block[0].${name}[east]`);
    await fire(`block[0].${name}[east]`);
  }
  await areOpen("at[Ashby]", "at[Ashby].eastbound[0]", "block[0]");
  await isInSight("t:at[Ashby].eastbound[0].route");
});
