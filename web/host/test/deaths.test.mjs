// Workers that die. In this file they have 64 MiB, as on a phone with little to spare.

import assert from "node:assert/strict";
import { test } from "node:test";
import { setFlagsFromString } from "node:v8";
import { clientFor, ENDLESS, KETTLE } from "./client.mjs";

setFlagsFromString("--wasm-max-mem-pages=1024");

const URI = "file:///a.petri";

test("a worker that is killed comes back with the edited text, and its open requests fail", async (t) => {
  const client = clientFor(t, { settings: { analysis: { timeout: 3600, memoryLimit: 16 } } });
  client.open(URI, `# 😀\n${KETTLE}`);
  client.change(URI, " ", { start: { line: 0, character: 4 }, end: { line: 0, character: 4 } });
  client.change(URI, "2", { start: { line: 2, character: 13 }, end: { line: 2, character: 14 } });
  client.open("file:///endless.petri", ENDLESS);
  await client.summary(URI);
  const graph = client.request("petrel/states", { textDocument: { uri: "file:///endless.petri" } });
  client.threads[0].end();
  assert.match((await graph).error.message, /has been restarted/);
  assert.deepEqual(client.troubles, [{ message: "Petrel's analysis stopped, and has been restarted. Your text is kept.", isDown: false }]);
  assert.deepEqual((await client.ask("petrel/play", URI)).marking, { "p:cold": "2" });
  assert.equal(client.received.filter(({ result }) => result?.capabilities).length, 1);
});

test("a text that runs out of memory twice waits for the next edit", async (t) => {
  const client = clientFor(t);
  client.open(URI, "for i in 0..140_000 { place p[i] = 1\ntrans t[i]: p[i] -> p[i] }");
  await client.until(() => client.troubles[1]);
  assert.deepEqual(client.troubles, [
    { message: "Petrel's analysis ran out of memory, and has been restarted. Your text is kept.", isDown: false },
    { message: "Petrel's analysis ran out of memory. It starts again at your next edit. Your text is kept.", isDown: true },
  ]);
  await assert.rejects(client.ask("petrel/net", URI), /ran out of memory/);
  assert.equal(client.threads.length, 2);
  client.change(URI, KETTLE);
  assert.equal((await client.summary(URI)).verdicts.live, true);
});

test("a module that cannot be loaded fails the start", async (t) => {
  const client = clientFor(t, { module: WebAssembly.compile(new Uint8Array(8)) });
  assert.match((await client.started).error.message, /could not be loaded/);
});
