// A model of two files, typed key by key with the editor's default settings.

import assert from "node:assert/strict";
import { session } from "./session.mjs";
import { eventually, Workbench } from "./workbench.mjs";

const MACHINE = `module Machine(place input, place output, const slots) {
    place free = slots, busy
    trans load:   input + free -> busy
    trans unload: busy -> output + free
}
`;

const code = new Workbench("parts");
code.write("machine.petri", MACHINE);
code.write("line.petri", "");
const { step, press, type, status } = session(code);
const suggestion = (text) => code.page.locator(".suggest-widget.visible .monaco-list-row", { hasText: text }).first();

step("an import, a part and a dotted name are typed with help", async () => {
  await code.open("line.petri");
  await status(/./);
  await type('import "');
  await suggestion("machine.petri").waitFor();
  await press("Tab");
  await type('"\nplace belt = 3\npart saw = Machine(belt, ');
  await code.page.locator(".parameter-hints-widget .parameter.active", { hasText: "place output" }).waitFor();
  await type("belt, 2)\nexpect reachable saw.");
  await suggestion("busy").waitFor();
  await type("busy == 2\n");
  await status(/claim holds/);
});

step("a change on disk updates the verdicts", async () => {
  code.write("machine.petri", MACHINE.replace("free = slots", "free = slots - 1"));
  await status(/claim fails/);
  code.write("machine.petri", MACHINE);
  await status(/claim holds/);
});

step("a rename reaches the imported file", async () => {
  await code.goTo("saw.bu");
  await press("F2");
  await code.page.locator(".rename-box input:focus").waitFor();
  await type("working\n");
  await code.editor.locator(".view-line", { hasText: /saw\.working/ }).waitFor();
  await code.command("File: Save All Files");
  await eventually(() => assert.equal(code.read("machine.petri"), MACHINE.replaceAll("busy", "working")));
  await status(/claim holds/);
});

step("the definition of a module has a lens with its class", async () => {
  await code.goTo("= Mach");
  await press("F12");
  await code.editor.getByRole("button", { name: /H1S agent/ }).waitFor();
});
