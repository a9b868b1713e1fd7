// The crates that are linked into a program of this workspace.

import { execFileSync } from "node:child_process";
import { dirname, join } from "node:path";
import { mitLicenceOf } from "./holders.mjs";
import { component } from "./licences.mjs";

/**
 * What one of Rust's tools prints in the workspace.
 *
 * @param {"cargo" | "rustc"} tool
 * @param {string[]} flags
 * @returns {string}
 */
export function ask(tool, ...flags) {
  const cwd = join(import.meta.dirname, "../..");
  return execFileSync(tool, flags, { cwd, encoding: "utf8", maxBuffer: Infinity, stdio: "pipe" }).trim();
}

/** @returns {string} */
export function hostTarget() {
  return ask("rustc", "--print", "host-tuple");
}

/**
 * @param {string} program
 * @param {string} target
 * @returns {import("./licences.mjs").Component[]}
 */
export function cratesIn(program, target) {
  // Only `cargo tree` resolves features for one package as a build does, and only `cargo metadata` knows the folders.
  const edges = ["--edges", "normal,no-proc-macro", "--prefix", "none", "--color", "never"];
  const tree = ask("cargo", "tree", "--locked", "--package", program, "--target", target, ...edges);
  const metadata = JSON.parse(ask("cargo", "metadata", "--locked", "--format-version", "1", "--filter-platform", target));
  const linked = new Set(tree.split(/\r?\n/).map((line) => line.split(" ", 2).join(" ")));
  return [...linked].flatMap((line) => {
    const crate = metadata.packages.find(({ name, version }) => line === `${name} v${version}`);
    if (!crate) throw new Error(`cargo links ${line} into ${program}, but does not say where it is`);
    // Only Petrel's own crates come from no registry.
    if (crate.source === null) return [];
    const found = { name: `${crate.name} ${crate.version}`, licence: crate.license, folder: dirname(crate.manifest_path) };
    return [component(found, () => mitLicenceOf(crate.name))];
  });
}
