// The server has no disk, and asks its host for files of any scheme.

import assert from "node:assert/strict";
import { test } from "node:test";
import { clientFor, KETTLE } from "./client.mjs";

const FOLDER = "remote://host:1/my%20nets";
const [MAIN, LAMP, BULB, OTHER] = ["main", "parts/lamp", "parts/bulb", "far/away/other"].map((name) => `${FOLDER}/${name}.petri`);
const BULB_TEXT = "module Bulb() {\n    place off = 1, on\n    trans up: off -> on\n    trans down: on -> off\n}\n";

function project(t) {
  const client = clientFor(t, { folder: FOLDER });
  client.disk.set(LAMP, 'import "bulb.petri"\nmodule Lamp() {\n    part bulb = Bulb()\n}\n').set(BULB, BULB_TEXT);
  client.disk.set(OTHER, 'import "../../parts/lamp.petri"\npart desk = Lamp()\n');
  client.open(MAIN, 'import "parts/lamp.petri"\npart hall = Lamp()\n');
  return client;
}

test("imports of imports are read, with no error on the way, and a change to one is noticed", async (t) => {
  const client = project(t);
  assert.equal((await client.summary(MAIN)).verdicts.live, true);
  const shown = client.received.flatMap(({ params }) => params?.diagnostics ?? []);
  assert.deepEqual(shown.filter(({ severity }) => severity === 1), []);
  client.disk.set(BULB, BULB_TEXT.replace("off = 1", "off"));
  await client.summary(MAIN, ({ verdicts }) => verdicts.live === false);
  client.disk.delete(LAMP);
  await client.diagnostics(MAIN, (all) => all.some(({ message }) => message.includes("there is no such file")));
});

test("rename, workspace symbols and completion reach the files that are not open", async (t) => {
  const client = project(t);
  const { changes } = await client.ask("textDocument/rename", MAIN, { position: { line: 1, character: 13 }, newName: "Light" });
  assert.deepEqual(Object.keys(changes).sort(), [OTHER, MAIN, LAMP]);
  const { result } = await client.request("workspace/symbol", { query: "desk" });
  assert.deepEqual(result.map(({ location }) => location.uri), [OTHER]);
  const { items } = await client.ask("textDocument/completion", MAIN, { position: { line: 0, character: 14 } });
  assert.deepEqual(items.map(({ label }) => label).sort(), ["bulb.petri", "lamp.petri"]);
  assert.match((await client.ask("petrel/convert", OTHER, { to: "net" })).text, /desk\.bulb\.up/);
});

test("a dropped file is decoded as the command line would", async (t) => {
  const client = clientFor(t);
  const decode = (name, bytes) => client.request("petrel/decode", { name, bytes: bytes.toString("latin1") });
  const text = `# é\n${KETTLE}`;
  for (const bytes of [Buffer.from(text), Buffer.from(text, "latin1"), Buffer.from(`\ufeff${text}`, "utf16le")]) {
    assert.deepEqual((await decode("a.petri", bytes)).result, { text, languageId: "petri" });
  }
  assert.equal((await decode("a.net", Buffer.from("tr t p -> q\n"))).result.languageId, "tina");
  assert.equal((await decode("a.net", Buffer.from("PLACE p;\nMARKING p: 1;\n"))).result.languageId, "lola");
  assert.match((await decode("a.petri", Buffer.from([1, 0, 0, 0, 2, 3, 4, 0, 0, 0]))).error.message, /binary/);
});
