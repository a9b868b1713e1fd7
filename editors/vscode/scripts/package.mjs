// Makes petrel.vsix for this platform. The server inside is $PETREL, or else a release build of this tree.

import { execFileSync } from "node:child_process";
import { chmodSync, cpSync } from "node:fs";
import { join, resolve } from "node:path";
import { createVSIX } from "@vscode/vsce";

const root = join(import.meta.dirname, "..");

/** @returns {string} */
function buildServer() {
  const command = ["build", "--release", "--locked", "--package", "petrel-ls", "--message-format", "json-render-diagnostics"];
  const messages = execFileSync("cargo", command, { cwd: root, encoding: "utf8", maxBuffer: Infinity, stdio: ["ignore", "pipe", "inherit"] });
  return messages.trim().split("\n").map((line) => JSON.parse(line)).findLast(({ executable }) => executable).executable;
}

// npm runs scripts in this folder, and notes where the user was.
const server = process.env.PETREL ? resolve(process.env.INIT_CWD ?? ".", process.env.PETREL) : buildServer();
const inside = join(root, "server", process.platform === "win32" ? "petrel.exe" : "petrel");
cpSync(server, inside, { dereference: true });
chmodSync(inside, 0o755);
await import("./build.mjs");
await createVSIX({
  cwd: root,
  packagePath: join(root, "petrel.vsix"),
  target: `${process.platform}-${process.arch === "arm" ? "armhf" : process.arch}`,
  dependencies: false,
  allowMissingRepository: true,
  skipLicense: true,
});
