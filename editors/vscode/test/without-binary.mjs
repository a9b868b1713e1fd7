// What the universal package must do in either kind of extension host.

import assert from "node:assert/strict";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { probes } from "./probes.mjs";
import { session } from "./session.mjs";
import { eventually } from "./waiting.mjs";
import { example } from "./workbench.mjs";

const LAMP = `module Lamp() {
    place off = 1, on
    trans up:   off -> on
    trans down: on -> off
}
`;

/**
 * Starts a session with the steps that both hosts share.
 * @param {import("./workbench.mjs").Workbench} code
 * @param {{ server: string, linkError: string, wholePathError: string, settings?: object }} host
 */
export function sessionWithoutBinary(code, { server, linkError, wholePathError, settings }) {
  code.write("pool.petri", example("pool.petri"));
  code.write("maison/pièce.petri", "");
  code.write("maison/lampe à [1].petri", LAMP);
  code.write("closed.pnml", example("traffic-lights.pnml"));
  code.write("links/importer.petri", 'import "secret.petri"\nimport "missing.petri"\nimport "///elsewhere:/far.petri"\nimport "/whole.petri"\n');
  symlinkSync(code.write("links/secret.txt", "password"), join(code.folder, "links/secret.petri"));

  const tools = session(code, { vsix: "petrel-universal.vsix", settings });
  const { step, press, type, status } = tools;
  const { holds, shows, fire, are } = probes(code);

  step(`the verdicts follow the keys, from ${server}`, async () => {
    await code.open("pool.petri");
    await status("live · 2 claims hold · reversible");
    await code.runs(server);
    await code.changeEnd("cabins = 6", "5");
    await status("2 claims fail · not live (deadlock)");
    await code.editor.locator(".squiggly-warning").first().waitFor();
  });

  step("the preview plays the witness, and a quick fix mends the net", async () => {
    await code.lens(/step/, code.preview.locator("#position", { hasText: "Step 0 of" }));
    await are(".blamed", ["p:Bags", "p:Cabins"]);
    await fire("Enter");
    await holds("Out", 14);
    await code.preview.getByLabel("To the end").click();
    await shows("#position", "nothing can fire");
    await code.goTo("cabins = 5");
    await code.quickFix(/Add 1 token to Cabins/);
    await holds("Cabins", 1);
    await status("2 claims hold");
    await code.save();
  });

  step("a net is exported, and a closed file is converted", async () => {
    await code.exportAs("Tina");
    await code.toast("Exported pool.net").waitFor();
    assert.match(code.read("pool.net"), /pl Cabins \(6\)/);
    await code.command("Petrel: Open as .petri");
    await code.chooseFile("closed.pnml");
    await holds("north_red", 1);
    await code.command("Notifications: Clear All Notifications");
  });

  step("an import is completed and read from disk, and a change to it updates the verdicts", async () => {
    await code.open("pièce.petri");
    await type('import "');
    await code.suggestion("lampe à [1].petri").waitFor();
    await press("Tab");
    await type('"\npart desk = Lamp()\nexpect live\n');
    await status("claim holds");
    code.write("maison/lampe à [1].petri", LAMP.replace("off = 1", "off = 0"));
    await status("claim fails");
    await holds("desk.off", 0);
    await code.save();
  });

  step("an import is refused if it is a link to another kind of file, missing, or on another file system", async () => {
    await code.open("importer.petri");
    await status("4 errors");
    await code.status.click();
    const problems = code.page.locator(".markers-panel .marker-message-line");
    const errors = new RegExp(`${linkError}[^]*missing\\.petri[^]*another computer[^]*whole\\.petri.*${wholePathError}`);
    await eventually(async () => assert.match((await problems.allInnerTexts()).join("\n"), errors));
    await press("Control+J");
  });

  step("the examples are there", async () => {
    await code.openExample("mutex", "mutex.net");
    await holds("lock", 1);
  });
  return tools;
}
