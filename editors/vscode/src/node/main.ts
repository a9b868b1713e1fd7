// The entry point on a desktop or a remote machine, where the extension runs in Node.js.

import { realpath } from "node:fs/promises";
import * as vscode from "vscode";
import { nodeThread } from "../../../../web/host/node";
import type { Backend, Owner } from "../backend";
import { workspaceFiles } from "../disk";
import { activateWith } from "../extension";
import { launchWasm } from "../wasm";
import { binaryInside, binaryOfSetting, launchBinary } from "./binary";

export { deactivate } from "../extension";

/** A binary could not read the files that a net in such a workspace imports. */
function isVirtual(): boolean {
  const folders = vscode.workspace.workspaceFolders ?? [];
  return folders.length > 0 && folders.every(({ uri }) => uri.scheme !== "file");
}

/** The setting's binary, else the one inside the extension if it runs here, else WebAssembly. */
async function launch(context: vscode.ExtensionContext, owner: Owner): Promise<Backend> {
  const { extensionPath, extensionUri } = context;
  const named = binaryOfSetting();
  if (named !== undefined) return launchBinary(named, named, extensionPath, owner.log);
  const inside = isVirtual() ? undefined : await binaryInside(extensionPath, owner.log);
  if (inside !== undefined) return launchBinary(inside, "the binary in the extension", extensionPath, owner.log);
  return launchWasm(extensionUri, owner, "in Node.js", {
    spawn: () => nodeThread(context.asAbsolutePath("dist/node-worker.js")),
    files: workspaceFiles(async ({ scheme, fsPath }) => (scheme === "file" ? realpath(fsPath) : undefined)),
  });
}

export function activate(context: vscode.ExtensionContext): void {
  activateWith(context, (owner) => launch(context, owner));
}
