// The preview and the token game, in real VS Code.

import assert from "node:assert/strict";
import { probes } from "./probes.mjs";
import { session } from "./session.mjs";
import { eventually } from "./waiting.mjs";
import { example, Workbench } from "./workbench.mjs";

const POOL = "piscine à [6] cabines.petri";
const MARKUP = "<img src=x onerror=alert(1)>";

const code = new Workbench("réseaux [v2] (100%)");
code.write(POOL, example("pool.petri"));
code.write("names.petri", `place "${MARKUP}" = 9007199254740993, b\r\ntrans t: 2*"${MARKUP}" -> b if b < 3\r\n`);
code.write("long.petri", "place first = 1, last, p[0]\nfor i in 0..200 { place p[i + 1]; trans t[i]: p[i] -> p[i + 1] }\ntrans begin: first -> p[0]\ntrans finish: p[200] -> last\n");
code.write("mutex é.NET", example("mutex.net"));

const { step, press, type, status } = session(code);
const { shows, holds, ids, are, places, fire } = probes(code);
const setCabins = (from, to) => code.changeEnd(`cabins = ${from}`, to);

step("the preview draws the net, lights the cursor's node, and goes to the source", async () => {
  await code.open(POOL);
  await press("Control+B");
  await code.command("Petrel: Show the Net");
  await holds("Cabins", 6);
  assert.deepEqual([(await ids(".place")).length, (await ids(".transition")).length], [9, 7]);
  await code.goTo("RelK2");
  await are(".node.lit", ["t:RelK2"]);
  await code.node("p:WaitBag").locator(".shape").click();
  await are(".node.lit", ["p:WaitBag"]);
  await press("s");
  await code.editor.and(code.page.locator(".focused")).waitFor();
  await code.page.locator('[id="status.editor.selection"]', { hasText: "Ln 9, Col 16" }).waitFor();
});

step("a rename changes every use, and moves nothing in the picture", async () => {
  const { "p:WaitBag": spot, ...others } = await places();
  await code.rename("Entrée");
  await code.node("p:Entrée").waitFor();
  await eventually(async () => assert.equal((await code.editor.locator(".view-lines").innerText()).match(/Entrée/g).length, 3));
  assert.deepEqual(await places(), { ...others, "p:Entrée": spot });
});

step("the picture stays through an error and a new place", async () => {
  const earlier = await places();
  await code.goTo("reversible");
  await type(" \nplace ,");
  await shows("#stale", "errors");
  await status(/\d error/);
  assert.deepEqual(await places(), earlier);
  await press("Backspace");
  await type("Sauna ");
  await code.node("p:Sauna").waitFor();
  const now = await places();
  assert.deepEqual(now, { ...earlier, "p:Sauna": now["p:Sauna"] });
  await press("Control+Shift+K");
  await code.node("p:Sauna").waitFor({ state: "detached" });
  await status("live");
});

step("a transition that is not enabled says what it lacks, and the keyboard stays in the picture", async () => {
  await code.save();
  await code.analysed();
  await code.node("t:GetB").locator(".shape").click();
  await shows("#message", "GetB is not enabled: Entrée is empty");
  await are(".at-fault", ["p:Entrée"]);
  await press("ArrowDown");
  await press("Enter");
  await shows("#message", "RelK is not enabled: Undress is empty");
  await code.node("p:Bags").locator(".shape").click();
  await are(".node.lit", ["p:Bags"]);
  for (const key of ["p", "b", "Backspace", "n"]) await press(key);
  await are(".node:focus", ["t:Enter"]);
  assert.equal(await code.page.locator(".tab.dirty").count(), 0);
});

step("a click fires a transition; undo, the way back and reset work", async () => {
  await are(".enabled", ["t:Enter"]);
  await code.node("t:Enter").locator(".shape").click();
  await holds("Out", 14);
  await fire("GetK");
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

step("the places to blame are lit, and its witness plays to the deadlock", async () => {
  await are(".blamed", []);
  await setCabins("6", "5");
  await are(".blamed", ["p:Bags", "p:Cabins"]);
  await code.lens(/step/, code.preview.locator("#position", { hasText: "Step 0 of" }));
  await code.preview.getByLabel("Next step").click();
  await holds("Out", 14);
  await code.preview.getByLabel("To the end").click();
  await shows("#position", "nothing can fire");
  await holds("Cabins", 0);
  await shows("#message", "stuck");
  await shows("#story", /Cabins.*waits/);
  await setCabins("5", "6");
  await holds("Cabins", 1);
  await are(".blamed", []);
  assert.doesNotMatch(await code.preview.locator("footer").innerText(), /stuck|blame|waits|nothing can fire/);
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

step("the preview follows a Tina file", async () => {
  await code.open("mutex é.NET");
  await holds("lock", 1);
});
