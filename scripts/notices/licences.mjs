// Finds a package's licence files, and checks that they hold the licence which the package declares.

import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";

/** @typedef {{ name: string, licence: string, texts: string[] }} Component The licence is an SPDX expression. */

/** Words from the body of each licence that Petrel may include. A file that only names the licence lacks them. */
const WORDS = {
  "0BSD": "distribute this software for any purpose with or without fee is hereby granted",
  "Apache-2.0": "terms and conditions for use, reproduction, and distribution",
  "BlueOak-1.0.0": "this license gives everyone as much permission to work with this software as possible",
  "BSD-2-Clause": "redistributions in binary form must reproduce the above copyright notice",
  "BSD-3-Clause": "endorse or promote products derived from this software",
  ISC: "distribute this software for any purpose with or without fee is hereby granted, provided that",
  "LLVM-exception": "llvm exceptions to the apache 2.0 license",
  MIT: "shall be included in all copies or substantial portions of the software",
  "MIT-0": "permission is hereby granted, free of charge, to any person obtaining a copy",
  "OFL-1.1": "permission is hereby granted, free of charge, to any person obtaining a copy of the font software",
  "Unicode-3.0": "a copy of data files and any associated documentation",
  Unlicense: "free and unencumbered software released into the public domain",
  Zlib: "altered source versions must be plainly marked as such",
};

const LICENCE_FILE = /^((un)?licen[cs]es?|copying)([-_.]|$)|[-_.]licen[cs]e(\.txt|\.md)?$/i;
const NOTICE_FILE = /^(notices?|copyright|third-?party-?notices?)([-_.]|$)/i;
const SOURCE_FILE = /\.(rs|[cm]?[jt]s|map|json|toml|py)$/;

/** These hold other packages, or code that does not reach an artefact. */
const OTHER_FOLDER = /^(node_modules|tests?|benches|examples)$/;

/**
 * The files in a package that speak of rights. Code that it took from elsewhere may have its own, further down.
 *
 * @param {string} folder
 * @returns {string[]}
 */
function legalFiles(folder) {
  const entries = readdirSync(folder, { withFileTypes: true }).sort((first, second) => first.name.localeCompare(second.name, "en"));
  return entries.flatMap((entry) => {
    if (entry.isDirectory()) return OTHER_FOLDER.test(entry.name) ? [] : legalFiles(join(folder, entry.name));
    const isLegal = (LICENCE_FILE.test(entry.name) || NOTICE_FILE.test(entry.name)) && !SOURCE_FILE.test(entry.name);
    return isLegal ? [join(folder, entry.name)] : [];
  });
}

/**
 * Whether the texts hold every licence of some choice that the expression allows.
 *
 * @param {string[]} texts
 * @param {string} expression
 * @returns {boolean}
 */
export function covers(texts, expression) {
  const words = texts.join(" ").toLowerCase().replace(/[\s*#]+/g, " ");
  /** @type {(name: string) => boolean} */
  const holds = (name) => name === "yes" || (Object.hasOwn(WORDS, name) && words.includes(WORDS[name]));
  // Older crates write a slash for OR.
  /** @type {(flat: string) => boolean} */
  const isMet = (flat) => flat.split(/ OR |\//).some((choice) => choice.split(/ AND | WITH /).every((name) => holds(name.trim())));
  const reduced = expression.replace(/\(([^()]*)\)/, (_, inner) => (isMet(inner) ? "yes" : "no"));
  return reduced === expression ? isMet(expression) : covers(texts, reduced);
}

/**
 * A package with all its licences and notices.
 *
 * @param {{ name: string, licence: unknown, folder: string }} found
 * @param {() => string | undefined} [substitute] The licence's text, for a package that is published without it.
 * @returns {Component}
 */
export function component({ name, licence, folder }, substitute) {
  if (typeof licence !== "string") throw new Error(`${name} declares no licence, in ${folder}`);
  const files = legalFiles(folder);
  /** @type {(file: string) => string} */
  const read = (file) => readFileSync(file, "utf8");
  // A notice, or a file further down, may hold the same licence, but with the copyright of someone else.
  const own = files.filter((file) => LICENCE_FILE.test(basename(file)) && file === join(folder, basename(file))).map(read);
  if (covers(own, licence)) return { name, licence, texts: files.map(read) };
  const text = substitute?.();
  if (text !== undefined && covers([text], licence)) return { name, licence, texts: [text, ...files.map(read)] };
  throw new Error(`the licence text of ${name} (${licence}) is not in ${folder}, or is of an unknown kind; see docs/releasing.md`);
}
