// The entry point of the web extension, which runs in a worker of the browser.

import * as vscode from "vscode";
// This gives the client the browser's timers and encoders.
import "vscode-languageclient/browser";
import { browserThread } from "../../../web/host/browser";
import { PATH_SETTING } from "./backend";
import { workspaceFiles } from "./disk";
import { activateWith } from "./extension";
import { readPacked } from "./files";
import { launchWasm } from "./wasm";

export { deactivate } from "./extension";

export function activate(context: vscode.ExtensionContext): void {
  let script: string | undefined;
  activateWith(context, async (owner) => {
    if (vscode.workspace.getConfiguration().get<string>(PATH_SETTING)?.trim()) owner.log.warn(`A browser runs no binary, so ${PATH_SETTING} has no effect.`);
    // A worker cannot be loaded from every kind of URI that an extension may have.
    const url = (script ??= URL.createObjectURL(new Blob([await readPacked(context.extensionUri, "browser-worker.js")], { type: "text/javascript" })));
    return launchWasm(context.extensionUri, owner, "in the browser", { spawn: () => browserThread(url), files: workspaceFiles() });
  });
}
