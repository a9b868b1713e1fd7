import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { after, test } from "node:test";
import { notices } from "../notices.mjs";
import { ask, hostTarget } from "./crates.mjs";
import { covers } from "./licences.mjs";
import { linkedCrates } from "./standard-library.mjs";

const root = join(import.meta.dirname, "../..");
const mit = (holder) => readFileSync(join(root, "LICENSE"), "utf8").replace("The Petrel authors", holder);
const folder = mkdtempSync(join(tmpdir(), "petrel-notices-"));
after(() => rmSync(folder, { recursive: true }));

/** The notices of a bundle of one package, which has these files. */
function bundled(path, license, files) {
  const manifest = JSON.stringify({ name: path.split("node_modules/").at(-1), version: "1.0.0", license });
  for (const [name, text] of Object.entries({ "package.json": manifest, ...files })) {
    mkdirSync(dirname(join(folder, path, name)), { recursive: true });
    writeFileSync(join(folder, path, name), text);
  }
  const inputs = { "src/main.ts": {}, [`${path}/lib/index.js`]: {}, "(disabled):node_modules/absent/index.js": {} };
  return notices({ bundles: [{ metafile: { inputs }, folder }] });
}

test("a package brings its licence, its notices, and the licences of code that it took in", () => {
  const files = { "License.txt": mit("First"), NOTICE: "Second", "lib/taken/LICENSE": mit("Third"), "lib/license.js": "Code" };
  const text = bundled("node_modules/outer/node_modules/@scope/inner", "MIT", files);
  assert.match(text, /^@scope\/inner 1\.0\.0 \(MIT\) \[1\] \[2\] \[3\]$/m);
  for (const part of [mit("The Petrel authors"), mit("First"), "Second", mit("Third")]) assert.ok(text.includes(part));
  assert.doesNotMatch(text, /Code|outer/);
});

test("a missing text is an error that names the package", () => {
  assert.throws(() => bundled("node_modules/bare", "MIT", {}), /text of bare 1\.0\.0 \(MIT\)/);
  assert.throws(() => bundled("node_modules/pointer", "MIT", { LICENSE: "See the MIT licence." }), /text of pointer/);
  assert.throws(() => bundled("node_modules/other", "MIT", { NOTICE: mit("A"), "lib/LICENSE": mit("B") }), /text of other/);
  assert.throws(() => bundled("node_modules/copyleft", "GPL-3.0-only", { LICENSE: mit("A") }), /text of copyleft/);
  assert.throws(() => bundled("node_modules/silent", undefined, { LICENSE: mit("A") }), /silent 1\.0\.0 declares no licence/);
});

test("one side of OR is enough, and AND needs both", () => {
  const met = ["MIT", "Apache-2.0 / MIT", "(Zlib OR (MIT))", "Apache-2.0 WITH LLVM-exception OR MIT"];
  const unmet = ["Zlib", "(Apache-2.0 OR MIT) AND BSD-3-Clause", "MIT WITH LLVM-exception", ""];
  assert.deepEqual([...met, ...unmet].filter((expression) => covers([mit("A")], expression)), met);
});

test("each platform has the crates that are linked in for it, and no others", () => {
  for (const { target } of JSON.parse(readFileSync(join(root, "scripts/platforms.json"), "utf8"))) {
    const text = notices({ crates: [{ name: "petrel-ls", target }] });
    assert.equal(/^anstyle-wincon \d/m.test(text), target.includes("windows"), target);
    assert.equal(/^miniz_oxide \(/m.test(text), !target.includes("windows"), target);
    assert.doesNotMatch(text, /^(syn|proptest|cc|petrel-net) \d/m);
    for (const holder of ["Simon Cruanes", "Tomek Czajka", "WHATWG", "The Rust Project Developers", "Unicode, Inc"]) {
      assert.ok(text.includes(holder), `${holder} for ${target}`);
    }
    assert.doesNotMatch(text, /&#\d+;|<year>/);
  }
});

test("the list of what the standard library links in is whole for this toolchain", () => {
  const rusts = /^(std|core|alloc|unwind|sysroot|std_detect|panic_.*|rustc_std_workspace_.*)$/;
  const onlyInTestsAndMacros = ["getopts", "proc_macro", "profiler_builtins", "rustc_literal_escaper", "test"];
  const target = process.env.NOTICES_TARGET ?? hostTarget();
  const libraries = readdirSync(ask("rustc", "--print", "target-libdir", "--target", target));
  const present = libraries.flatMap((file) => /^lib(\w+)-\w+\.rlib$/.exec(file)?.[1] ?? []);
  // libm has no file, as it is compiled into compiler_builtins.
  const listed = linkedCrates(target).filter((name) => name !== "libm").map((name) => name.replaceAll("-", "_"));
  assert.deepEqual(present.filter((name) => !rusts.test(name) && !onlyInTestsAndMacros.includes(name)).sort(), listed.sort());
});

test("a target that links in a C library is refused", () => {
  assert.throws(() => linkedCrates("x86_64-unknown-linux-musl"), /x86_64-unknown-linux-musl/);
});
