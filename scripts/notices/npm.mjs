// The npm packages in a bundle.

import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { component } from "./licences.mjs";

/**
 * The folders of the packages that esbuild has read.
 *
 * @param {import("esbuild").Metafile} metafile
 * @param {string} folder
 * @returns {string[]}
 */
export function bundledFolders(metafile, folder) {
  // esbuild marks a module that a package's `browser` field replaces with nothing.
  const inputs = Object.keys(metafile.inputs).filter((input) => !input.startsWith("(disabled):"));
  const folders = inputs.flatMap((input) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input) ?? []);
  return [...new Set(folders)].map((relative) => resolve(folder, relative));
}

/**
 * @param {string} folder
 * @returns {import("./licences.mjs").Component}
 */
export function npmPackage(folder) {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  return component({ name: `${name} ${version}`, licence: license, folder });
}
