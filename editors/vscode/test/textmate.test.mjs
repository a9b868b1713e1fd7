import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { test } from "node:test";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";

const root = join(import.meta.dirname, "../../..");
const wasm = readFileSync(createRequire(import.meta.url).resolve("vscode-oniguruma/release/onig.wasm"));
const registry = new textmate.Registry({
  onigLib: oniguruma.loadWASM(wasm).then(() => oniguruma),
  loadGrammar: async (scope) => JSON.parse(readFileSync(join(root, `grammar/textmate/${scope.split(".")[1]}.tmLanguage.json`), "utf8")),
});

/** Each token's text with its innermost scope. */
async function tokens(language, text) {
  const grammar = await registry.loadGrammar(`source.${language}`);
  let state = textmate.INITIAL;
  return text.split("\n").flatMap((line) => {
    const result = grammar.tokenizeLine(line, state);
    state = result.ruleStack;
    return result.tokens.map(({ startIndex, endIndex, scopes }) => [line.slice(startIndex, endIndex), scopes.at(-1)]);
  });
}

const cases = [
  ["petri", "net pool # it", { net: "storage", pool: "entity.name.namespace", "# it": "comment" }],
  ["petri", "place safe, sum, été2 = 1_000", { safe: "variable", sum: "variable", été2: "variable", "1_000": "constant.numeric" }],
  ["petri", "place netto, réin, inné", { netto: "variable", réin: "variable", inné: "variable" }],
  ["petri", 'trans "a # b": "x\\"#" -> q if q < 1', { '"a # b"': "entity.name.function", '\\"': "constant.character", "#": "string", "->": "keyword", if: "keyword" }],
  ["petri", "for i in 0..n { trans t[i]: sum(j in 0..2: p[j]) -> }", { for: "keyword", "..": "keyword", 0: "constant.numeric", sum: "support.function" }],
  ["petri", "expect not live,\n  h1s, always safe <= 1", { live: "support.constant", h1s: "support.constant", always: "keyword", safe: "variable" }],
  ["petri", "expect live,\nplace a, safe", { place: "storage", safe: "variable" }],
  ["petri", "expect served[i]: a > 0 leads_to next fires(t) until deadlock", { served: "entity.name.label", leads_to: "keyword", next: "keyword", fires: "support.function", until: "keyword", deadlock: "support.constant" }],
  ["petri", "expect live\nstrongly fair t; fair all\nask max a, min b\nlet c = eventually initial", { "strongly fair": "keyword", fair: "keyword", all: "keyword", ask: "keyword", max: "keyword", min: "keyword", let: "keyword", eventually: "keyword", initial: "support.constant" }],
  ["petri", "trans t: a +\n  fair + let ->\nexpect always next + until == final", { fair: "variable", let: "variable", next: "variable", until: "variable", final: "variable" }],
  ["petri", 'expect live\nimport "m.petri"\nenum Stage = saw\nmodule Mill(place a) {\n}\npart at[saw] = Lathe(len(Stage))', { import: "keyword", enum: "storage", Stage: "variable", module: "storage", Mill: "entity.name.type", part: "storage", Lathe: "entity.name.type", len: "support.function" }],
  ["petri", "expect all(i in 0..2 if i > 0: m.deadlock leads_to fires(t))", { if: "keyword", deadlock: "variable", leads_to: "keyword", fires: "support.function" }],
  ["petri", "place max,\n  part, enum\ntrans t: max +\n  module -> import", { max: "variable", part: "variable", enum: "variable", module: "variable", import: "variable" }],
  ["petri", 'place "open\nplace next', { next: "variable" }],
  ["tina", "tr go : lbl ]2,w[ p#1*3K 7q?-1 -> {a b} # it", { go: "entity.name.function", lbl: "string", "]2,w[": "constant.other", "p#1": "variable", "3K": "constant.numeric", "7q": "variable", "?-": "keyword", "a b": "string", "# it": "comment" }],
  ["tina", "pl tr (2)", { pl: "storage", tr: "variable", 2: "constant.numeric" }],
];
for (const [language, text, expected] of cases) {
  test(`highlights ${JSON.stringify(text)}`, async () => {
    const scopes = new Map(await tokens(language, text));
    for (const [word, scope] of Object.entries(expected)) assert.equal(scopes.get(word)?.slice(0, scope.length), scope, word);
  });
}

test("leaves no word of an example without a scope", async () => {
  const examples = readdirSync(join(root, "examples")).filter((name) => /\.(petri|net)$/.test(name));
  assert.notEqual(examples.length, 0);
  for (const name of examples) {
    const all = await tokens(name.endsWith(".net") ? "tina" : "petri", readFileSync(join(root, "examples", name), "utf8"));
    assert.deepEqual(all.filter(([text, scope]) => scope.startsWith("source.") && /\w/.test(text)), [], name);
  }
});
