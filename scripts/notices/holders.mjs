// The copyright holders of MIT-licensed crates whose licence file does not reach us, as their own licence files name them.

import { readFileSync } from "node:fs";
import { join } from "node:path";

const DASHU = ["2022 Jacob Zhong"];

/** @type {Record<string, string[]>} */
const HOLDERS = {
  // These are published without the file, which lies above them in their repositories.
  batsat: ["2003-2006 Niklas Een, Niklas Sorensson", "2007-2011 Niklas Sorensson", "2018 Masaki Hara", "2018-2020 Simon Cruanes"],
  "dashu-base": DASHU,
  "dashu-float": DASHU,
  "dashu-int": DASHU,
  "dashu-ratio": DASHU,

  // Rust's standard library links these in, but its notices leave them out.
  addr2line: ["2016-2018 The gimli Developers"],
  adler2: ["Jonas Schievink"],
  compiler_builtins: ["2009-2016 the contributors to LLVM's compiler-rt", "The Rust Project Developers"],
  libm: [
    "2018 Jorge Aparicio",
    "2005-2020 Rich Felker, et al.",
    "1993, 2004 Sun Microsystems",
    "2003-2011 David Schultz",
    "2003-2009 Steven G. Kargl",
    "2003-2009 Bruce D. Evans",
    "2008 Stephen L. Moshier",
    "2017-2018 Arm Limited",
    "the authors of the CORE-MATH project",
  ],
  memchr: ["2015 Andrew Gallant"],
  miniz_oxide: [
    "2013-2014 RAD Game Tools and Valve Software",
    "2010-2014 Rich Geldreich and Tenacious Software LLC",
    "2017 Frommi",
    "2017-2024 oyvindln",
  ],
  object: ["2015 The Gimli Developers"],
};

/**
 * The MIT licence with the holders of a crate, if they are known. Its terms are those of Petrel's own.
 *
 * @param {string} crate
 * @returns {string | undefined}
 */
export function mitLicenceOf(crate) {
  if (!Object.hasOwn(HOLDERS, crate)) return undefined;
  const lines = HOLDERS[crate].map((holder) => `Copyright (c) ${holder}`);
  return readFileSync(join(import.meta.dirname, "../../LICENSE"), "utf8").replace(/^Copyright .*/m, lines.join("\n"));
}
