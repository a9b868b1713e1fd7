// The files that the server in WebAssembly asks for, from whatever file system the workspace is on.

import * as vscode from "vscode";
import type { Files } from "../../../web/host/files";
import { isNet } from "./documents";

/** The server reads no more, and a file must not fill the memory before it can say so. */
const MOST_MIB = 64;

/** Gives the path that a link leads to, where the extension host can find that out. */
export type Follow = (link: vscode.Uri) => Promise<string | undefined>;

async function unlessMissing<T>(answer: Thenable<T>): Promise<T | undefined> {
  try {
    return await answer;
  } catch (error) {
    if (error instanceof vscode.FileSystemError && ["FileNotFound", "FileNotADirectory"].includes(error.code)) return undefined;
    throw error;
  }
}

function has(type: vscode.FileType, flag: vscode.FileType): boolean {
  return (type & flag) !== 0;
}

/** An import may spell any URI, and merely opening a net must not make VS Code call on another machine. */
function isNear({ scheme, authority }: vscode.Uri): boolean {
  return vscode.workspace.textDocuments.some((document) => isNet(document) && document.uri.scheme === scheme && document.uri.authority === authority);
}

/** Errors quote what is imported, so a link must not lead to a file of another kind. */
async function checkLink(link: vscode.Uri, follow: Follow | undefined): Promise<void> {
  const target = await follow?.(link);
  if (target === undefined) throw new Error("it is a link, and Petrel cannot see here where it leads");
  if (!target.endsWith(".petri")) throw new Error("it is a link to a file whose name does not end in `.petri`");
}

export function workspaceFiles(follow?: Follow): Files {
  const { fs } = vscode.workspace;
  return {
    async stamp(given) {
      const uri = vscode.Uri.parse(given);
      const stat = isNear(uri) ? await unlessMissing(fs.stat(uri)) : undefined;
      return stat && has(stat.type, vscode.FileType.File) ? { modified: stat.mtime, size: stat.size } : undefined;
    },
    async read(given) {
      const uri = vscode.Uri.parse(given);
      // Any other file is one that the user has picked to convert.
      const isImport = uri.path.endsWith(".petri");
      if (isImport && !isNear(uri)) throw new Error("it is on another file system");
      const stat = await unlessMissing(fs.stat(uri));
      if (!stat) return undefined;
      if (!has(stat.type, vscode.FileType.File)) throw new Error("it is no plain file");
      if (stat.size > MOST_MIB << 20) throw new Error(`it is larger than ${String(MOST_MIB)} MiB`);
      if (isImport && has(stat.type, vscode.FileType.SymbolicLink)) await checkLink(uri, follow);
      return unlessMissing(fs.readFile(uri));
    },
    async list(given) {
      const uri = vscode.Uri.parse(given);
      const entries = isNear(uri) ? await unlessMissing(fs.readDirectory(uri)) : undefined;
      return entries?.map(([name, type]) => ({ name, isFolder: type === vscode.FileType.Directory }));
    },
  };
}
