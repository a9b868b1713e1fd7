// A model of two files, and claims about runs, typed key by key with the editor's default settings.

import assert from "node:assert/strict";
import { session } from "./session.mjs";
import { ATTEMPT_MS, eventually } from "./waiting.mjs";
import { Workbench } from "./workbench.mjs";

const MACHINE = `module Machine(place input, place output, const slots) {
    place free = slots, busy
    trans load:   input + free -> busy
    trans unload: busy -> output + free
}
`;
const LOCK = `place lock = 1
for i in 0..2 {
    place idle[i] = 1, waiting[i], inside[i]
    trans ask[i]:   idle[i] -> waiting[i]
    trans enter[i]: waiting[i] + lock -> inside[i]
    trans leave[i]: inside[i] -> idle[i] + lock
}
`;
const TYPED = ["let crowd = sum(i in 0..2: inside[i])", "ask max crowd", "expect always reachable initial", "expect served: waiting[1] == 1 leads_to inside[1] == 1"];

const code = new Workbench("parts");
code.write("plant/machine.petri", MACHINE);
code.write("plant/line.petri", "");
code.write("lock.petri", LOCK);
const { step, press, type, status } = session(code);

step("an import, a part and a dotted name are typed with help", async () => {
  await code.open("line.petri");
  await status("empty net");
  await type('import "');
  await code.suggestion("machine.petri").waitFor();
  await press("Tab");
  await type('"\nplace belt = 3\npart saw = Machine(belt, ');
  await code.page.locator(".parameter-hints-widget .parameter.active", { hasText: "place output" }).waitFor();
  await type("belt, 2)\nexpect reachable saw.");
  await code.suggestion("busy").waitFor();
  await type("busy == 2\n");
  await status(/claim holds/);
});

step("a change on disk updates the verdicts", async () => {
  code.write("plant/machine.petri", MACHINE.replace("free = slots", "free = slots - 1"));
  await status(/claim fails/);
  code.write("plant/machine.petri", MACHINE);
  await status(/claim holds/);
});

step("a rename reaches the imported file", async () => {
  await code.goTo("saw.bu");
  await code.rename("working");
  await code.editor.locator(".view-line", { hasText: /saw\.working/ }).waitFor();
  await code.command("File: Save All Files");
  await eventually(() => assert.equal(code.read("plant/machine.petri"), MACHINE.replaceAll("busy", "working")));
  await status(/claim holds/);
});

step("the definition of a module has a lens with its class", async () => {
  await code.goTo("= Mach");
  await eventually(async () => {
    await press("F12");
    await code.isTypingIn("machine.petri", { timeout: ATTEMPT_MS });
  });
  await code.editor.getByRole("button", { name: /H1S agent/ }).waitFor();
});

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
  await code.lens("Show the witness", code.preview.getByText(/waiting\[1\] can stay marked for ever/).locator("visible=true").first());
});

step("the quick fix adds the fairness that it lacks", async () => {
  await code.goTo("served");
  await code.quickFix("strongly fair enter[1]");
  await status(/2 claims hold/);
  await press("Control+S");
  await eventually(() => assert.equal(code.read("lock.petri"), `${LOCK}${TYPED.join("\n")}\nstrongly fair enter[1]\n`));
});
