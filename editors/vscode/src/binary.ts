import { spawn } from "node:child_process";
import type { ChildProcess } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import * as path from "node:path";
import * as vscode from "vscode";
import { messageOf } from "./documents";

export const PATH_SETTING = "petrel.server.path";

/** The setting's binary, else the one inside the extension, else the one on PATH. */
function findBinary(extensionPath: string): string {
  // The manifest restricts the setting, so VS Code ignores what an untrusted workspace says of it.
  const setting = vscode.workspace.getConfiguration().get<string>(PATH_SETTING)?.trim();
  if (!setting) {
    const bundled = path.join(extensionPath, "server", process.platform === "win32" ? "petrel.exe" : "petrel");
    return existsSync(bundled) ? bundled : "petrel";
  }
  if (/^~[/\\]/.test(setting)) return path.join(homedir(), setting.slice(1));
  if (path.isAbsolute(setting) || !/[/\\]/.test(setting)) return setting;
  const folder = vscode.workspace.workspaceFolders?.at(0);
  if (!folder || !vscode.workspace.isTrusted) {
    throw new Error(`${PATH_SETTING} is the relative path ${setting}, which needs a trusted workspace folder`);
  }
  return path.join(folder.uri.fsPath, setting);
}

export async function spawnServer(extensionPath: string): Promise<ChildProcess> {
  const binary = findBinary(extensionPath);
  // Windows looks for a bare name in the working directory first, so that must not be the workspace.
  const child = spawn(binary, ["lsp"], { cwd: extensionPath, windowsHide: true });
  try {
    await once(child, "spawn");
  } catch (error) {
    const missing = (error as NodeJS.ErrnoException).code === "ENOENT";
    throw new Error(missing ? `${binary} was not found` : `${binary} cannot be run (${messageOf(error)})`, { cause: error });
  }
  return child;
}
