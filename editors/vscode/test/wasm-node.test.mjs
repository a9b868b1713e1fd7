// The universal package in Node.js, as on a desktop for which there is no binary.

import assert from "node:assert/strict";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { sessionWithoutBinary } from "./without-binary.mjs";
import { Workbench } from "./workbench.mjs";

/** Makes a worker die when it would speak of the name Ω. */
const FRAIL = `{
  const port = require("node:worker_threads").parentPort, post = port.postMessage.bind(port);
  port.postMessage = (message) => (message.includes?.("Ω") ? process.exit(1) : post(message));
}`;

const code = new Workbench("réseaux [v2] (100%)");
code.write("frail.petri", "place p = 1\ntrans t: p -> p");
const { step, press, type, status } = sessionWithoutBinary(code, { server: "WebAssembly, in Node.js", linkError: "does not end in", wholePathError: "no such file" });

step("the package has no binary, and the notices of what it has", async () => {
  assert.ok(!existsSync(code.installed("server")));
  const notices = readFileSync(code.installed("dist/LICENSES.txt"), "utf8");
  for (const part of ["chumsky", "vscode-languageclient", "d3-zoom"]) assert.ok(notices.includes(part), part);
  assert.doesNotMatch(notices, /\bclap\b/);
});

step("a text that kills the worker is reported, and the next edit brings it back", async () => {
  const worker = code.installed("dist/node-worker.js");
  writeFileSync(worker, FRAIL + readFileSync(worker, "utf8"));
  await code.command("Petrel: Restart the Server");
  await code.open("frail.petri");
  await status(/^\s*live/);
  await press("Control+End");
  await type("Ω");
  await status("Petrel is down");
  await code.toast("It starts again at your next edit").waitFor();
  await press("Backspace");
  await status(/^\s*live/);
});
