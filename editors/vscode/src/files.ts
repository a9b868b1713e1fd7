// Reading the extension's own files, and opening new ones without ever taking the place of one that exists.

import * as vscode from "vscode";

export function readPacked(extension: vscode.Uri, ...path: string[]): Thenable<Uint8Array<ArrayBuffer>> {
  return vscode.workspace.fs.readFile(vscode.Uri.joinPath(extension, "dist", ...path)) as Thenable<Uint8Array<ArrayBuffer>>;
}

/** Case is ignored, as the file systems of macOS and Windows ignore it. */
export function mayBeSame(one: vscode.Uri, other: vscode.Uri): boolean {
  return one.path.toLowerCase() === other.path.toLowerCase();
}

export async function isTaken(uri: vscode.Uri): Promise<boolean> {
  return vscode.workspace.textDocuments.some((document) => mayBeSame(document.uri, uri)) || vscode.workspace.fs.stat(uri).then(Boolean, () => false);
}

export function inWorkspace(name: string): vscode.Uri | undefined {
  const folder = vscode.workspace.workspaceFolders?.at(0);
  return folder && vscode.Uri.joinPath(folder.uri, name);
}

interface Unsaved {
  language: string;
  content: string;
  /** Where it will be saved, if that name is free. Otherwise saving asks. */
  target?: vscode.Uri;
  viewColumn?: vscode.ViewColumn;
}

export async function openUnsaved({ language, content, target, viewColumn }: Unsaved): Promise<void> {
  const isFree = target?.scheme === "file" && !(await isTaken(target));
  const document = await (isFree ? vscode.workspace.openTextDocument(target.with({ scheme: "untitled" })) : vscode.workspace.openTextDocument({ language }));
  const edit = new vscode.WorkspaceEdit();
  edit.insert(document.uri, new vscode.Position(0, 0), content);
  await vscode.workspace.applyEdit(edit);
  await vscode.window.showTextDocument(document, { viewColumn, selection: new vscode.Range(0, 0, 0, 0) });
}
