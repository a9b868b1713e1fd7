// One thread serves the client and the engines. Each analysis here may take an hour, so an answer that waited for it would never come.

import assert from "node:assert/strict";
import { test } from "node:test";
import { setTimeout as pause } from "node:timers/promises";
import { clientFor, ENDLESS, KETTLE } from "./client.mjs";

const URI = "file:///a.petri";
const isRunning = ({ done, verdicts }) => !done && Object.values(verdicts).some((value) => value !== null);

test("requests are answered while an analysis runs", async (t) => {
  const client = clientFor(t);
  client.open(URI, ENDLESS);
  await client.summary(URI, isRunning);
  const hover = await client.ask("textDocument/hover", URI, { position: { line: 1, character: 6 } });
  assert.match(hover.contents.value, /1000|1,000/);
  assert.equal((await client.ask("petrel/play", URI, { action: { kind: "fire", transition: "t:pour" } })).marking["p:b"], "3");
  assert.equal((await client.summary(URI, () => true)).done, false);
  assert.equal(client.threads.length, 1);
});

test("an edit cancels the analysis", async (t) => {
  const client = clientFor(t);
  client.open(URI, ENDLESS);
  await client.summary(URI, isRunning);
  client.change(URI, KETTLE);
  assert.equal((await client.summary(URI)).verdicts.live, true);
  assert.equal(client.threads.length, 1);
});

test("a small net gets its verdicts, graph and repairs beside an endless one", async (t) => {
  const client = clientFor(t);
  client.open(URI, ENDLESS);
  await client.summary(URI, isRunning);
  client.open("file:///b.petri", KETTLE.replace("hot -> cold", "2*hot -> 2*cold"));
  assert.equal((await client.summary("file:///b.petri")).verdicts.live, false);
  const range = { start: { line: 0, character: 0 }, end: { line: 4, character: 0 } };
  const fixes = await client.ask("textDocument/codeAction", "file:///b.petri", { range, context: { diagnostics: [] } });
  assert.ok(fixes.some(({ title }) => /token/.test(title)));
  assert.equal((await client.ask("petrel/states", "file:///b.petri")).states.length, 2);
});

test("a worker that cannot listen answers between slices, and still ends at the time limit", async (t) => {
  const client = clientFor(t, { worker: "deaf", settings: { analysis: { timeout: 1 } } });
  client.open(URI, ENDLESS);
  assert.equal((await client.ask("petrel/net", URI)).name, "endless");
  assert.equal((await client.summary(URI)).claims.undecided, 1);
  assert.equal(client.threads.length, 1);
});

test("a worker that does not hear an edit is replaced without a word", async (t) => {
  const client = clientFor(t, { worker: "deaf" });
  client.open(URI, `# 😀\n${ENDLESS}`);
  await client.summary(URI, isRunning);
  // An edit that falls between two slices is heard, and starts the slices afresh.
  for (let wait = 400; client.threads.length === 1; wait *= 2) {
    await pause(wait);
    client.change(URI, "!", { start: { line: 0, character: 4 }, end: { line: 0, character: 4 } });
    await client.summary(URI, () => true);
  }
  client.change(URI, `\n${KETTLE}`, { start: { line: 0, character: 4 }, end: { line: 99, character: 0 } });
  assert.equal((await client.ask("petrel/net", URI)).name, "kettle");
  assert.equal((await client.summary(URI)).verdicts.live, true);
  assert.deepEqual(client.troubles, []);
});
