import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import * as vscode from "vscode";
import { parseMemory } from "../../preview/memory";
import type { Memory } from "../../preview/memory";

const MOST_FILES = 500;

/** One small file for each net. The editor's own storage is written late, so a quick reload would lose a pin. */
export class Memories implements vscode.Disposable {
  private readonly known = new Map<string, Memory>();
  private readonly folder: string;
  private readonly listeners: vscode.Disposable;

  constructor(
    storage: vscode.Uri,
    private readonly log: vscode.LogOutputChannel,
  ) {
    this.folder = join(storage.fsPath, "pictures");
    this.attempt(() => {
      mkdirSync(this.folder, { recursive: true });
      const files = readdirSync(this.folder).map((name) => join(this.folder, name));
      const dated = files.length > MOST_FILES ? files.map((path) => ({ path, time: statSync(path).mtimeMs })) : [];
      for (const { path } of dated.sort((a, b) => b.time - a.time).slice(MOST_FILES)) rmSync(path);
    });
    this.listeners = vscode.Disposable.from(
      // Before the rename, since the editor for the new name opens ahead of the event that follows it.
      vscode.workspace.onWillRenameFiles(({ files }) => {
        for (const { oldUri, newUri } of files) this.copy(oldUri, newUri);
      }),
      // An untitled net takes its memory along when it is saved, and the next one of its name starts without any.
      vscode.workspace.onDidSaveTextDocument((saved) => {
        const isDraft = (other: vscode.TextDocument): boolean => other.isUntitled && other.getText() === saved.getText();
        const draft = vscode.workspace.textDocuments.find(isDraft);
        if (draft) this.copy(draft.uri, saved.uri);
      }),
      vscode.workspace.onDidCloseTextDocument(({ isUntitled, isClosed, uri }) => {
        if (isUntitled && isClosed) this.forget(uri);
      }),
    );
  }

  of(uri: vscode.Uri): Readonly<Memory> {
    const memory = this.known.get(uri.toString()) ?? this.read(uri);
    this.known.set(uri.toString(), memory);
    return memory;
  }

  update(uri: vscode.Uri, change: Memory): void {
    const [before, memory] = [this.of(uri), { ...this.of(uri), ...change }];
    this.known.set(uri.toString(), memory);
    const text = JSON.stringify(memory);
    if (text === JSON.stringify(before)) return;
    this.attempt(() => {
      const draft = `${this.path(uri)}.${String(process.pid)}`;
      writeFileSync(draft, text);
      renameSync(draft, this.path(uri));
    });
  }

  private copy(from: vscode.Uri, to: vscode.Uri): void {
    const { arrangement, part, boxes, run } = this.of(from);
    if (run !== undefined) this.update(to, { arrangement, part, boxes, run });
  }

  private forget(uri: vscode.Uri): void {
    this.known.delete(uri.toString());
    this.attempt(() => {
      rmSync(this.path(uri), { force: true });
    });
  }

  dispose(): void {
    this.listeners.dispose();
  }

  private path(uri: vscode.Uri): string {
    return join(this.folder, `${createHash("sha256").update(uri.toString()).digest("hex").slice(0, 32)}.json`);
  }

  private read(uri: vscode.Uri): Memory {
    try {
      return parseMemory(readFileSync(this.path(uri), "utf8"));
    } catch {
      return {};
    }
  }

  /** The preview works without its files, so a failure is only logged. */
  private attempt(work: () => void): void {
    try {
      work();
    } catch (error) {
      this.log.warn(`Pins and games will not outlast a reload: ${String(error)}`);
    }
  }
}
