// Where the preview puts things and what it remembers, in real VS Code.

import assert from "node:assert/strict";
import { probes } from "./probes.mjs";
import { session } from "./session.mjs";
import { eventually } from "./waiting.mjs";
import { example, Workbench } from "./workbench.mjs";

const DINERS = 24;
const SAVED = `<pnml><net id="n"><page id="g">
<place id="low"><graphics><position x="50" y="300"/></graphics><initialMarking><text>1</text></initialMarking></place>
<transition id="climb"><graphics><position x="50" y="200"/></graphics></transition>
<place id="high"><graphics><position x="50" y="100"/></graphics></place>
<arc id="a" source="low" target="climb"/><arc id="b" source="climb" target="high"/></page></net></pnml>`;

const code = new Workbench("nets");
code.write("workflow.petri", example("workflow.petri"));
code.write("pool.petri", example("pool.petri"));
code.write("banquet.petri", example("philosophers.petri").replace("n = 5", `n = ${DINERS}`));
code.write("chain.petri", "place p[0] = 1, last\nfor i in 0..40 { place p[i + 1]; trans t[i]: p[i] -> p[i + 1] }\ntrans finish: p[40] -> last\n");
code.write("lock.petri", example("lock.petri").replace("workers = 3", "workers = 2").replace("strongly fair acq", "fair acq"));
code.write("saved.pnml", SAVED);

const { step, press, type } = session(code, { flags: ["--disable-workspace-trust"], viewport: { width: 1280, height: 760 } });
const { shows, holds, are, places, isInSight, fire, drag } = probes(code);

/** Waits until the tabs on top of the groups are these, from left to right. */
function sideBySide(...names) {
  const tops = code.page.locator(".editor-group-container .tab.active .label-name");
  return eventually(async () => assert.deepEqual(await tops.allInnerTexts(), names));
}

step("a workflow runs from left to right, and typing a transition moves no node", async () => {
  await code.open("workflow.petri");
  await code.command("Petrel: Show the Net");
  await isInSight("p:closed");
  const before = await places();
  const xs = Object.values(before).map(([x]) => x);
  assert.deepEqual([before["p:received"][0], before["p:closed"][0]], [Math.min(...xs), Math.max(...xs)]);
  await code.goTo("packed -> closed");
  await type("\ntrans cancel: to_pay + to_pack -> closed");
  await eventually(async () => assert.equal(await code.preview.locator(".arc").count(), 21));
  const after = await places();
  assert.deepEqual(after, { ...before, "t:cancel": after["t:cancel"] });
  await code.save();
  await code.analysed();
});

step("a dragged node is pinned, without firing, and the export shows what the preview does", async () => {
  const before = await places();
  await drag("t:check", 0, 130);
  await are(".pinned", ["t:check"]);
  const after = await places();
  assert.ok(after["t:check"][1] > before["t:check"][1] + 80);
  assert.deepEqual(after, { ...before, "t:check": after["t:check"] });
  await holds("received", 1);

  await code.exportAs("SVG");
  await code.toast("Exported").waitFor();
  const squares = [...code.read("workflow.svg").matchAll(/class="transition"><rect x="(\S+)" y="(\S+)"/g)].map(([, ...corner]) => corner.map((length) => Number(length) + 13));
  assert.deepEqual(squares.sort(), Object.entries(after).filter(([id]) => id.startsWith("t:")).map(([, at]) => at).sort());
  await code.command("Notifications: Clear All Notifications");
});

step("the pin and the game outlast a reload", async () => {
  const before = await places();
  await fire("check");
  await fire("accept");
  await holds("to_pay", 1);
  await code.reload();
  await holds("to_pay", 1);
  await shows("#position", "Step 2 of 2");
  await are(".pinned", ["t:check"]);
  assert.deepEqual(await places(), before);
});

step("the only text, closed and opened again, comes back beside its game", async () => {
  await code.goTo("net order");
  await code.command("View: Close Editor");
  await sideBySide("Net of workflow.petri");
  await fire("pay");
  await holds("paid", 1);
  await code.page.locator(".explorer-folders-view").getByText("workflow.petri").click();
  await sideBySide("workflow.petri", "Net of workflow.petri");
  await shows("#position", "Step 3 of 3");
});

step("the pin outlasts an edit that makes the net too large to show", async () => {
  const before = await places();
  await code.goTo("net order");
  await type("\nfor i in 0..200 { place spare[i] }");
  await shows("#extent", "of 217 nodes");
  await press("Control+Shift+K");
  await eventually(async () => assert.deepEqual(await places(), before));
  await are(".pinned", ["t:check"]);
});

step("arranging afresh drops the pin, undoing that brings it back, and X sets the node free", async () => {
  const pinned = await places();
  await code.node("p:received").locator(".shape").click();
  await press("a");
  await are(".pinned", []);
  await press("u");
  await are(".pinned", ["t:check"]);
  assert.deepEqual(await places(), pinned);
  await code.node("t:check").focus();
  await press("x");
  await are(".pinned", []);
});

step("a file that is opened after a move lands beside the preview", async () => {
  await fire("pack");
  await holds("packed", 1);
  await code.open("pool.petri");
  await sideBySide("pool.petri", "Net of pool.petri");
});

step("Show the Net parts a text that the user has put on the preview", async () => {
  await code.command("View: Move Editor into Next Group");
  await sideBySide("workflow.petri", "pool.petri");
  await code.command("Petrel: Show the Net");
  await sideBySide("pool.petri", "Net of pool.petri");
});

step("a game survives a passing keystroke and a rename", async () => {
  for (const name of ["Enter", "GetK", "Enter"]) await fire(name);
  await holds("Out", 13);
  await code.goTo("users = 15");
  await press("Backspace");
  await shows("#message", "now ends after 2 steps");
  await type("6");
  await holds("Out", 14);
  await code.goTo("trans GetK");
  await type("ey");
  await code.node("t:GetKey").waitFor();
  await code.goTo("trans Enter");
  await code.rename("Arrive");
  await code.preview.locator('.enabled[data-id="t:Arrive"]').waitFor();
  await shows("#position", "Step 3 of 3");
  await holds("Out", 14);
});

step("a long net opens large enough to read, and going to a node zooms in again", async () => {
  await code.open("chain.petri");
  await isInSight("p:p[0]");
  await holds("p[0]", 1);
  await code.preview.getByLabel("Fit").click();
  await eventually(async () => assert.ok((await code.node("p:last").boundingBox()).height < 8));
  await code.goTo("finish");
  await isInSight("t:finish");
});

step("every step of a witness fires in sight, in a net too large to show whole", async () => {
  await code.open("banquet.petri");
  await shows("#extent", `of ${7 * DINERS} nodes`);
  await code.preview.locator("#witnesses").selectOption("deadlock_free");
  await shows("#position", `Step 0 of ${DINERS}`);
  await code.preview.locator("#picture").focus();
  for (let done = 1; done <= DINERS; done++) {
    const [, name] = /Next: (\S+)/.exec(await code.preview.locator("#ahead").innerText());
    await press("ArrowRight");
    await shows("#position", `Step ${done} of`);
    await isInSight(`t:${name}`);
  }
  await shows("#story", "circular wait");
});

step("a PNML file is drawn as it was saved", async () => {
  await code.open("saved.pnml");
  await holds("low", 1);
  const { "p:low": low, "p:high": high } = await places();
  assert.ok(low[0] === high[0] && low[1] > high[1]);
});

step("a counterexample's loop is marked, and the game goes round it", async () => {
  await code.open("lock.petri");
  await code.preview.locator("#witnesses").selectOption("expect:0");
  await shows("#repeat", /Steps \d to \d repeat for ever/);
  const [first, last] = (await code.preview.locator("#repeat").innerText()).match(/\d/g);
  await are(".repeated", ["t:acquire[1]", "t:release[1]", "t:request[1]"]);
  await code.preview.locator("#picture").focus();
  await press("End");
  await shows("#position", `Step ${last} of ${last}`);
  await press("ArrowRight");
  await shows("#position", `Step ${first} of ${last}`);
  await holds("queued[0]", 1);
});

step("the graph of the markings lights the game's, and a click or Enter goes to another", async () => {
  const lit = (pattern) => eventually(async () => assert.match(await code.preview.locator(".state.lit").getAttribute("aria-label"), pattern));
  await press("Home");
  await press("m");
  await shows("#graph-summary", "8 ");
  await lit(/the start/);
  await fire("request[1]");
  await lit(/working\[0\].*queued\[1\]/);
  await code.preview.locator('.state[aria-label*="writing[0]"][aria-label*="queued[1]"]').focus();
  await press("Enter");
  await holds("writing[0]", 1);
  await lit(/writing\[0\].*queued\[1\]/);
  await press("0");
  await code.preview.locator(".state.start").click();
  await holds("working[1]", 1);
  await code.changeEnd("workers = 2", "3");
  await eventually(async () => assert.equal(await code.preview.locator(".state").count(), 20));
});
