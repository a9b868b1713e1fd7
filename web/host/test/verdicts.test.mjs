// WebAssembly has addresses of 32 bits and a small stack. Its verdicts must be the binary's all the same.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { test } from "node:test";
import { clientFor } from "./client.mjs";

const PETREL = process.env.PETREL ?? join(import.meta.dirname, "../../../target/debug/petrel");
const SETTINGS = { analysis: { timeout: 60 } };

function nativeVerdicts(text) {
  const { stdout } = spawnSync(PETREL, ["check", "--format", "json", "--timeout", "60", "-"], { input: text, encoding: "utf8" });
  return Object.fromEntries(Object.entries(JSON.parse(stdout).verdicts).map(([name, { value }]) => [name, value]));
}

const pool = (users) => `const users = ${users}, bags = 6_000_000_000, cabins = 4_294_967_296
place Out = users, Bags = bags, Cabins = cabins, Entered, WaitBag, Undress, InBath, Dress, Dressed
trans Enter: Out -> Entered
trans GetK:  Entered + Cabins -> WaitBag
trans GetB:  WaitBag + Bags -> Undress
trans RelK:  Undress -> InBath + Cabins
trans GetK2: InBath + Cabins -> Dress
trans RelB:  Dress -> Dressed + Bags
trans RelK2: Dressed -> Out + Cabins
`;

test("counts past 2^32 keep their last token", async (t) => {
  const client = clientFor(t, { settings: SETTINGS });
  for (const [users, isLive] of [[10_294_967_295, true], [10_294_967_296, false]]) {
    client.open(`file:///${users}.petri`, pool(users));
    assert.equal((await client.summary(`file:///${users}.petri`)).verdicts.live, isLive);
  }
});

test("seeded random nets, with small weights and with ones past 2^32, get the binary's verdicts", async (t) => {
  const client = clientFor(t, { settings: SETTINGS });
  let seed = 1;
  const below = (bound) => (seed = (seed * 48_271) % 2_147_483_647) % bound;
  const seen = new Set();
  for (let round = 0; round < 60; round++) {
    const [places, unit] = [3 + below(4), round % 3 === 0 ? 2 ** 32 : 1];
    const lines = Array.from({ length: places }, (_, place) => `place p${place} = ${below(4) * unit}`);
    // Every transition gives as much as it takes, so the net is bounded and its analysis ends.
    for (let transition = 0; transition < places + 2; transition++) {
      const side = (size) => Array.from({ length: size }, () => `${unit}*p${below(places)}`).join(" + ");
      const size = 1 + below(2);
      lines.push(`trans t${transition}: ${side(size)} -> ${side(size)}`);
    }
    const text = lines.join("\n");
    client.open(`file:///${round}.petri`, text);
    const { verdicts } = await client.summary(`file:///${round}.petri`);
    assert.deepEqual(verdicts, nativeVerdicts(text), text);
    seen.add(verdicts.live);
  }
  assert.deepEqual([...seen].sort(), [false, true]);
});
