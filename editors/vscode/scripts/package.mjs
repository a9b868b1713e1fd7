// Makes a .vsix. Each holds the server as WebAssembly, and one for a platform holds its binary too.

import { execFileSync } from "node:child_process";
import { chmodSync, cpSync, existsSync, mkdirSync, readFileSync, rmSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { createVSIX } from "@vscode/vsce";
import { build } from "./build.mjs";

const USAGE = `usage: npm run package -- [--universal | [--target TRIPLE] --server BINARY] [--out FILE]

With no flags, it makes petrel.vsix for this machine. The binary is $PETREL, or else a release build.
With --universal, it makes petrel-universal.vsix, which has no binary.
The WebAssembly is $PETREL_WASM, or else it is built.`;

const root = join(import.meta.dirname, "..");
/** @type {{ target: string, vscode: string }[]} */
const PLATFORMS = JSON.parse(readFileSync(join(root, "../../scripts/platforms.json"), "utf8"));

/** @type {(why: string) => never} */
function refuse(why) {
  console.error(`${why}\n\n${USAGE}`);
  process.exit(2);
}

/**
 * npm runs scripts in this folder, and notes where the user was.
 * @param {string} path
 */
const fromUser = (path) => resolve(process.env.INIT_CWD ?? ".", path);
/** @type {(path: string) => string} */
const existing = (path) => (existsSync(fromUser(path)) ? fromUser(path) : refuse(`There is no file ${fromUser(path)}.`));
/** @type {(program: string, ...args: string[]) => string} */
const ask = (program, ...args) => execFileSync(program, args, { cwd: root, encoding: "utf8", maxBuffer: Infinity, stdio: ["ignore", "pipe", "inherit"] }).trim();

/** @returns {string} */
function buildServer() {
  const messages = ask("cargo", "build", "--release", "--locked", "--package", "petrel-ls", "--message-format", "json-render-diagnostics");
  return messages.split("\n").map((line) => JSON.parse(line)).findLast(({ executable }) => executable).executable;
}

/** @returns {{ universal?: boolean, target?: string, server?: string, out?: string }} */
function flags() {
  const text = { type: "string" };
  try {
    return parseArgs({ options: { universal: { type: "boolean" }, target: text, server: text, out: text } }).values;
  } catch (error) {
    return refuse(error.message);
  }
}

/**
 * VS Code's name for the platform of a Rust target, or for this machine's.
 * @param {string | undefined} triple
 * @returns {string}
 */
function platformOf(triple) {
  if (triple === undefined) return `${process.platform}-${process.arch === "arm" ? "armhf" : process.arch}`;
  return PLATFORMS.find(({ target }) => target === triple)?.vscode ?? refuse(`${triple} is none of ${PLATFORMS.map(({ target }) => target).join(", ")}.`);
}

const { universal, target, server, out } = flags();
if (universal && (target ?? server) !== undefined) refuse("A universal package has no target and no binary.");
const platform = universal ? undefined : platformOf(target);
if (target !== undefined && server === undefined) refuse("--target needs --server, the binary for that target.");

rmSync(join(root, "server"), { recursive: true, force: true });
if (platform) {
  const inside = join(root, "server", platform.startsWith("win32") ? "petrel.exe" : "petrel");
  cpSync(existing(server ?? (process.env.PETREL || buildServer())), inside, { dereference: true });
  chmodSync(inside, 0o755);
}
await build(existing(process.env.PETREL_WASM || ask("bash", "../../web/build-wasm")), platform ? [{ name: "petrel-ls", target }] : []);

const packagePath = out === undefined ? join(root, universal ? "petrel-universal.vsix" : "petrel.vsix") : fromUser(out);
mkdirSync(dirname(packagePath), { recursive: true });
await createVSIX({ cwd: root, packagePath, target: platform, dependencies: false, allowMissingRepository: true, skipLicense: true });
