// The server as a process.

import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import * as path from "node:path";
import { createInterface } from "node:readline";
import { promisify } from "node:util";
import * as vscode from "vscode";
import { StreamMessageReader, StreamMessageWriter } from "vscode-languageclient/node";
import { messageOf } from "../../../preview/host";
import { PATH_SETTING } from "../backend";
import type { Backend } from "../backend";

/** A virus scanner can hold up the first run of a program for many seconds. */
const TRIAL_MS = 30_000;

export function binaryOfSetting(): string | undefined {
  // The manifest restricts the setting, so VS Code ignores what an untrusted workspace says of it.
  const setting = vscode.workspace.getConfiguration().get<string>(PATH_SETTING)?.trim();
  if (!setting) return undefined;
  if (/^~[/\\]/.test(setting)) return path.join(homedir(), setting.slice(1));
  if (path.isAbsolute(setting) || !/[/\\]/.test(setting)) return setting;
  const folder = vscode.workspace.workspaceFolders?.at(0);
  if (!folder || !vscode.workspace.isTrusted) {
    throw new Error(`${PATH_SETTING} is the relative path ${setting}, which needs a trusted workspace folder`);
  }
  return path.join(folder.uri.fsPath, setting);
}

/** Only a trial tells whether it runs: it may be for another processor or a newer C library, or the system may forbid it. */
export async function binaryInside(extensionPath: string, log: vscode.LogOutputChannel): Promise<string | undefined> {
  const binary = path.join(extensionPath, "server", process.platform === "win32" ? "petrel.exe" : "petrel");
  if (!existsSync(binary)) {
    log.info(`The extension has no binary for this platform. If you have one, name it in ${PATH_SETTING}: it is faster.`);
    return undefined;
  }
  try {
    await promisify(execFile)(binary, ["--version"], { cwd: extensionPath, windowsHide: true, timeout: TRIAL_MS });
    return binary;
  } catch (error) {
    log.warn(`The binary in the extension does not run here: ${messageOf(error)}`);
    return undefined;
  }
}

export async function launchBinary(binary: string, name: string, extensionPath: string, log: vscode.LogOutputChannel): Promise<Backend> {
  // Windows looks for a bare name in the working directory first, so that must not be the workspace.
  const child = spawn(binary, ["lsp"], { cwd: extensionPath, windowsHide: true });
  try {
    await once(child, "spawn");
  } catch (error) {
    const missing = (error as NodeJS.ErrnoException).code === "ENOENT";
    throw new Error(missing ? `${binary} was not found` : `${binary} cannot be run (${messageOf(error)})`, { cause: error });
  }
  createInterface({ input: child.stderr }).on("line", (line) => {
    log.error(line);
  });
  return {
    name,
    transports: { reader: new StreamMessageReader(child.stdout), writer: new StreamMessageWriter(child.stdin) },
    parentId: process.pid,
    ended: new Promise((resolve) => {
      child.once("exit", (status, signal) => {
        resolve(signal ?? `exit status ${String(status)}`);
      });
    }),
    kill: () => child.kill("SIGKILL"),
  };
}
