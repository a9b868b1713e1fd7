// Rust's standard library and the crates that it links in, with the notices that come with the toolchain.
// The lists are written out, since an artefact may be packed on a machine that lacks its target.

import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ask } from "./crates.mjs";
import { mitLicenceOf } from "./holders.mjs";
import { covers } from "./licences.mjs";

/** @typedef {import("./licences.mjs").Component} Component */

const EVERYWHERE = ["cfg-if", "compiler_builtins", "hashbrown", "libm", "rustc-demangle"];
const BACKTRACES = ["addr2line", "adler2", "gimli", "libc", "memchr", "miniz_oxide", "object"];

/** By the end of the target's name. Other targets, such as those of musl, link a C library in as well. */
const LINKED = {
  "-linux-gnu": BACKTRACES,
  "-linux-gnueabihf": BACKTRACES,
  "-apple-darwin": BACKTRACES,
  "-windows-msvc": ["windows-link"],
  "wasm32-unknown-unknown": [...BACKTRACES, "dlmalloc"],
};

/**
 * @param {string} target
 * @returns {string[]}
 */
export function linkedCrates(target) {
  const found = Object.entries(LINKED).find(([ending]) => target.endsWith(ending));
  if (!found) throw new Error(`scripts/notices/standard-library.mjs does not list what Rust links in for ${target}`);
  return [...EVERYWHERE, ...found[1]];
}

/**
 * @param {string} html
 * @returns {string}
 */
function plain(html) {
  const named = { amp: "&", lt: "<", gt: ">", quot: '"' };
  const decode = (entity, code, name) => (code ? String.fromCodePoint(Number(`0${code}`)) : (named[name] ?? entity));
  return html.replace(/<[^>]*>/g, "").replace(/&(?:#(\w+)|(\w+));/g, decode);
}

/**
 * @param {string} target
 * @returns {Component[]}
 */
export function standardLibrary(target) {
  const folder = join(ask("rustc", "--print", "sysroot"), "share/doc/rust");
  /** @type {(name: string) => string} */
  const read = (name) => {
    const file = join(folder, name);
    if (!existsSync(file)) throw new Error(`${file} is missing; Rust from rustup or conda-forge has it`);
    return readFileSync(file, "utf8");
  };
  /** @type {(licence: string) => string} */
  const terms = (licence) => read(`licenses/${licence}.txt`).replace(/^Copyright \(c\) <year>.*\s*/m, "");
  const [introduction, ...entries] = read("COPYRIGHT-library.html").split("<h3>");

  /** @type {(name: string) => Component} */
  const crate = (name) => {
    const mit = mitLicenceOf(name);
    if (name === "compiler_builtins") {
      return { name, licence: "MIT AND Apache-2.0 WITH LLVM-exception", texts: [mit, terms("Apache-2.0"), terms("LLVM-exception")] };
    }
    const entry = entries.find((entry) => new RegExp(`^\\S* ${name}-\\d`).test(entry));
    if (!entry) return { name, licence: "MIT", texts: mit ? [mit] : [] };
    const texts = [...entry.matchAll(/<pre>(.*?)<\/pre>/gs)].map(([, text]) => plain(text));
    return { name, licence: /License: (.*)/.exec(plain(entry))?.[1].trim() ?? "no licence", texts };
  };

  const holders = plain(introduction).match(/(File\/Directory|License|Copyright): .*/g) ?? [];
  const licences = [...new Set(holders.filter((line) => line.startsWith("License")).flatMap((line) => line.split(/[ ()]+/).slice(1)))];
  const named = licences.filter((word) => !["", "AND", "OR", "WITH"].includes(word));
  const own = { name: "std", licence: "Apache-2.0 OR MIT", texts: [holders.join("\n").replaceAll("\nFile/", "\n\nFile/"), ...named.map(terms)] };

  const components = [own, ...linkedCrates(target).map(crate)];
  const lacking = components.find(({ licence, texts }) => !covers(texts, licence));
  if (lacking) throw new Error(`the licence text of ${lacking.name}, in Rust's standard library, is not in ${folder}`);
  return components;
}
