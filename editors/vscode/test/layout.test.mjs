import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { instance } from "@viz-js/viz";
import { build } from "esbuild";

async function load(source) {
  const { outputFiles } = await build({ entryPoints: [join(import.meta.dirname, "..", source)], bundle: true, format: "esm", write: false });
  return import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);
}
const { layOut } = await load("src/layout/index.ts");
const { dots, numeral } = await load("webview/tokens.ts");
const viz = await instance();

/** From lines such as "t: a b -> c". */
function net(lines, extraPlaces = []) {
  const rows = lines.map((line) => line.split(/:|->/).map((part) => part.split(" ").filter(Boolean)));
  const arcs = rows.flatMap(([[name], inputs, outputs]) =>
    [...inputs, ...outputs].map((place, index) => ({ place: `p:${place}`, transition: `t:${name}`, kind: index < inputs.length ? "input" : "output" })),
  );
  const node = (id) => ({ id, name: id.slice(2) });
  const places = [...new Set([...arcs.map(({ place }) => place), ...extraPlaces.map((name) => `p:${name}`)])].map(node);
  const transitions = rows.map(([[name]]) => node(`t:${name}`));
  return { places, transitions, arcs, totalNodes: places.length + transitions.length };
}

const philosophers = (n) =>
  Array.from({ length: n }, (_, i) => [
    `left${i}: think${i} fork${i} -> hungry${i}`,
    `right${i}: hungry${i} fork${(i + 1) % n} -> eat${i}`,
    `done${i}: eat${i} -> think${i} fork${i} fork${(i + 1) % n}`,
  ]).flat();

function assertReadable({ positions, curves, graph }, name) {
  assert.equal(positions.length, graph.size, name);
  assert.equal(curves.filter((curve) => curve.length % 3 === 1 && curve.length > 1).length, graph.arcs.length, name);
  assert.ok([...positions, ...curves.flat()].every(({ x, y }) => Number.isFinite(x + y)), name);
  positions.forEach((a, index) => {
    for (const b of positions.slice(0, index)) assert.ok(Math.hypot(a.x - b.x, a.y - b.y) >= 40, `nodes overlap in ${name}`);
  });
}

function moved(before, after) {
  return before.ids.filter((id, node) => {
    const now = after.positions[after.ids.indexOf(id)];
    return now && (now.x !== before.positions[node].x || now.y !== before.positions[node].y);
  });
}

test("no nodes overlap, in either style", () => {
  const nets = {
    empty: net([]),
    "one place": net([], ["p"]),
    "no arcs": net(["t: ->", "u: ->"], [..."abcdefgh"]),
    "a self-loop": net(["t: p -> p"]),
    pieces: net(["t: a -> b", "u: c -> d", "v: d -> c"], ["e"]),
    twins: net(Array.from({ length: 12 }, (_, i) => `t${i}: a -> b`)),
    star: net(Array.from({ length: 25 }, (_, i) => `t${i}: hub -> p${i}`)),
    philosophers: net(philosophers(5)),
  };
  for (const [name, one] of Object.entries(nets)) {
    for (const style of ["organic", "flow"]) assertReadable(layOut(viz, { net: one, style }), `${name}, ${style}`);
  }
});

test("a rename, a new place or a new branch moves no other node", () => {
  const lines = philosophers(4);
  const last = layOut(viz, { net: net(lines) });
  const renamed = layOut(viz, { net: net(lines.map((line) => line.replaceAll("fork1", "spoon"))), last });
  assert.deepEqual(renamed.positions, last.positions);
  for (const edited of [net(lines, ["fresh"]), net([...lines, "leave: think2 -> gone"]), net(lines.slice(0, -1))]) {
    const next = layOut(viz, { net: edited, last });
    assert.deepEqual(moved(last, next), []);
    assertReadable(next, "the edited net");
  }
});

test("a net typed line by line stays readable, and most lines move nothing", () => {
  const lines = philosophers(4);
  let last = layOut(viz, { net: net([]) });
  let upheavals = 0;
  for (let typed = 1; typed <= lines.length; typed++) {
    const next = layOut(viz, { net: net(lines.slice(0, typed)), last });
    assertReadable(next, `${typed} lines`);
    if (moved(last, next).length > 0) upheavals++;
    last = next;
  }
  assert.ok(upheavals < lines.length / 2, `${upheavals} lines moved nodes`);
});

test("a workflow starts in layers, and keeps them when it is closed into a ring", () => {
  const lines = ["a: start -> x y", "b: x y -> end"];
  const last = layOut(viz, { net: net(lines) });
  assert.equal(last.style, "flow");
  assert.equal(layOut(viz, { net: net([...lines, "c: end -> start"]), last }).style, "flow");
  assert.equal(layOut(viz, { net: net([...lines, "c: end -> start"]) }).style, "organic");
});

test("a count is dots or a numeral, which shows when it is rounded", () => {
  assert.deepEqual(["0", "1", "5", "6"].map((count) => dots(count).length), [0, 1, 5, 0]);
  const counts = ["5", "6", "9999", "10000", "10001", "1200000", "1000000000000000", "9223372036854775807"];
  assert.deepEqual(counts.map(numeral), ["", "6", "9999", "10k", "~10k", "1.2M", "1P", "~9.2e18"]);
});
