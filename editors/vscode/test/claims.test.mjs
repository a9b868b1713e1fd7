// Claims about runs, typed key by key with the editor's default settings.

import assert from "node:assert/strict";
import { session } from "./session.mjs";
import { eventually, Workbench } from "./workbench.mjs";

const LOCK = `place lock = 1
for i in 0..2 {
    place idle[i] = 1, waiting[i], inside[i]
    trans ask[i]:   idle[i] -> waiting[i]
    trans enter[i]: waiting[i] + lock -> inside[i]
    trans leave[i]: inside[i] -> idle[i] + lock
}
`;
const TYPED = ["let crowd = sum(i in 0..2: inside[i])", "ask max crowd", "expect always reachable initial", "expect served: waiting[1] == 1 leads_to inside[1] == 1"];

const code = new Workbench("claims");
code.write("lock.petri", LOCK);
const { step, press, type, status } = session(code);

step("a claim that is typed gets its counterexample, and a question its hint", async () => {
  await code.open("lock.petri");
  await status(/live/);
  await press("Control+End");
  for (const line of TYPED) {
    await type(line);
    await status(/live/);
    await press("Enter");
  }
  await status(/1 of 2 claims fails/);
  await code.editor.locator(".view-line", { hasText: /ask\smax\scrowd\s*=\s1/ }).waitFor();
});

step("its lens plays the loop", async () => {
  await code.editor.getByRole("button", { name: /Show the witness/ }).click();
  await code.preview.getByText(/waiting\[1\] can stay marked for ever/).locator("visible=true").first().waitFor();
});

step("the quick fix adds the fairness that it lacks", async () => {
  await code.goTo("served");
  await code.quickFix("strongly fair enter[1]");
  await status(/2 claims hold/);
  await press("Control+S");
  await eventually(() => assert.equal(code.read("lock.petri"), `${LOCK}${TYPED.join("\n")}\nstrongly fair enter[1]\n`));
});
