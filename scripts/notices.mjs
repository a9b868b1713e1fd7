// The licence notices of an artefact: Petrel's licence, then the full texts for all code of others that is inside it.
// Build scripts import `notices`. As a command, it writes those of a Rust program:
//
//     node scripts/notices.mjs petrel-ls --target aarch64-apple-darwin --out LICENSES.txt

import { readFileSync, realpathSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { cratesIn, hostTarget } from "./notices/crates.mjs";
import { bundledFolders, npmPackage } from "./notices/npm.mjs";
import { standardLibrary } from "./notices/standard-library.mjs";

/** @typedef {import("./notices/licences.mjs").Component} Component */

const RULE = "=".repeat(80);

/**
 * Throws if the text of any licence is missing.
 *
 * @param {object} contents
 * @param {{ name: string, target?: string }[]} [contents.crates] Programs of this workspace; by default for this machine.
 * @param {{ metafile: import("esbuild").Metafile, folder: string }[]} [contents.bundles] Each with esbuild's working folder.
 * @param {string[]} [contents.packages] The folders of npm packages whose files are copied rather than bundled.
 * @returns {string}
 */
export function notices({ crates = [], bundles = [], packages = [] }) {
  const programs = crates.map(({ name, target }) => ({ name, target: target ?? hostTarget() }));
  const folders = [...bundles.flatMap(({ metafile, folder }) => bundledFolders(metafile, folder)), ...packages];
  return page({
    "Rust crates": programs.flatMap(({ name, target }) => cratesIn(name, target)),
    "Rust's standard library": programs.flatMap(({ target }) => standardLibrary(target)),
    "npm packages": folders.map(npmPackage),
  });
}

/**
 * Lists the components, and then each distinct text once, since most crates have the same Apache licence.
 *
 * @param {Record<string, Component[]>} sections
 * @returns {string}
 */
function page(sections) {
  /** @type {Map<string, { number: number, text: string, users: Set<string> }>} */
  const texts = new Map();
  /** @type {(text: string, user: string) => string} */
  const cite = (text, user) => {
    const words = text.trim().replace(/\s+/g, " ");
    const entry = texts.get(words) ?? { number: texts.size + 1, text, users: new Set() };
    texts.set(words, entry);
    entry.users.add(user);
    return `[${entry.number}]`;
  };

  const parts = [`Petrel\n\n${readFileSync(join(import.meta.dirname, "../LICENSE"), "utf8")}`];
  for (const [heading, components] of Object.entries(sections)) {
    const sorted = components.toSorted((first, second) => first.name.localeCompare(second.name, "en"));
    const lines = sorted.map(({ name, licence, texts }) => `${name} (${licence}) ${texts.map((text) => cite(text, name)).join(" ")}`);
    if (lines.length > 0) parts.push(`${heading} inside, with the numbers of their texts below\n\n${[...new Set(lines)].join("\n")}`);
  }
  for (const { number, text, users } of texts.values()) {
    parts.push(`[${number}] ${[...users].join(",\n    ")}\n\n${text.replace(/^\s*\n/, "")}`);
  }
  return `${parts.map((part) => part.replaceAll("\r\n", "\n").trimEnd()).join(`\n\n${RULE}\n\n`)}\n`;
}

if (process.argv[1] && realpathSync(process.argv[1]) === import.meta.filename) {
  try {
    const { values, positionals } = parseArgs({ options: { target: { type: "string" }, out: { type: "string" } }, allowPositionals: true });
    if (positionals.length !== 1) throw new Error("usage: node scripts/notices.mjs CRATE [--target TARGET] [--out FILE]");
    const text = notices({ crates: [{ name: positionals[0], target: values.target }] });
    if (values.out) writeFileSync(values.out, text);
    else process.stdout.write(text);
  } catch (error) {
    console.error(`error: ${error.message}`);
    process.exitCode = 1;
  }
}
