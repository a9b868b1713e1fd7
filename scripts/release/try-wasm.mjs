// Has the WebAssembly server that its argument names decide the swimming pool. smoke.py runs it.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Client } from "../../web/host/test/client.mjs";

const uri = "file:///pool.petri";
const client = new Client({ module: WebAssembly.compile(readFileSync(process.argv[2])) });
try {
  await client.started;
  client.open(uri, readFileSync(join(import.meta.dirname, "../../examples/pool.petri"), "utf8"));
  const { verdicts } = await client.summary(uri);
  assert.equal(verdicts.live, true);
} finally {
  client.server.dispose();
}
