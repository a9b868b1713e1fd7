import * as vscode from "vscode";
import { parseMemory } from "../../preview/memory";
import type { Memory } from "../../preview/memory";

const MOST_FILES = 500;

const { fs } = vscode.workspace;

/** One small file for each net. The editor's own storage is written late, so a quick reload would lose a pin. */
export class Memories implements vscode.Disposable {
  private readonly known = new Map<string, Memory>();
  /** The nets whose files wait to be written. */
  private readonly unwritten = new Set<string>();
  /** One job on the files at a time, so that each sees the last one's result. */
  private jobs = Promise.resolve();
  private readonly folder: vscode.Uri;
  private readonly listeners: vscode.Disposable;

  constructor(
    storage: vscode.Uri,
    private readonly log: vscode.LogOutputChannel,
  ) {
    this.folder = vscode.Uri.joinPath(storage, "pictures");
    void this.enqueue(() => this.dropTheOldest());
    this.listeners = vscode.Disposable.from(
      // Before the rename, since the editor for the new name opens ahead of the event that follows it.
      vscode.workspace.onWillRenameFiles((event) => {
        event.waitUntil(Promise.all(event.files.map(({ oldUri, newUri }) => this.load(oldUri).then(() => { this.copy(oldUri, newUri); }))));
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

  /** Call this before `of` or `update`. */
  async load(uri: vscode.Uri): Promise<void> {
    if (this.known.has(uri.toString())) return;
    await this.enqueue(async () => {
      const json = await fs.readFile(await this.fileOf(uri)).then((bytes) => new TextDecoder().decode(bytes), () => "{}");
      if (!this.known.has(uri.toString())) this.known.set(uri.toString(), parseMemory(json));
    });
  }

  of(uri: vscode.Uri): Readonly<Memory> {
    return this.known.get(uri.toString()) ?? {};
  }

  update(uri: vscode.Uri, change: Memory): void {
    const [key, before] = [uri.toString(), JSON.stringify(this.of(uri))];
    this.known.set(key, { ...this.of(uri), ...change });
    if (JSON.stringify(this.of(uri)) === before || this.unwritten.has(key)) return;
    this.unwritten.add(key);
    void this.enqueue(async () => {
      this.unwritten.delete(key);
      const bytes = new TextEncoder().encode(JSON.stringify(this.of(uri)));
      await fs.writeFile(await this.fileOf(uri), bytes);
    });
  }

  dispose(): void {
    this.listeners.dispose();
  }

  private copy(from: vscode.Uri, to: vscode.Uri): void {
    const { arrangement, part, boxes, run } = this.of(from);
    if (run !== undefined) this.update(to, { arrangement, part, boxes, run });
  }

  private forget(uri: vscode.Uri): void {
    this.known.delete(uri.toString());
    // Most drafts have no file.
    void this.enqueue(async () => fs.delete(await this.fileOf(uri)).then(undefined, () => undefined));
  }

  private async dropTheOldest(): Promise<void> {
    await fs.createDirectory(this.folder);
    const files = (await fs.readDirectory(this.folder)).map(([name]) => vscode.Uri.joinPath(this.folder, name));
    if (files.length <= MOST_FILES) return;
    const dated = await Promise.all(files.map(async (file) => ({ file, time: (await fs.stat(file)).mtime })));
    for (const { file } of dated.sort((a, b) => b.time - a.time).slice(MOST_FILES)) await fs.delete(file);
  }

  private async fileOf(uri: vscode.Uri): Promise<vscode.Uri> {
    const hash = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(uri.toString()));
    const name = Array.from(new Uint8Array(hash, 0, 16), (byte) => byte.toString(16).padStart(2, "0")).join("");
    return vscode.Uri.joinPath(this.folder, `${name}.json`);
  }

  /** The preview works without its files, so a failure is only logged. */
  private enqueue(job: () => Promise<void>): Promise<void> {
    return (this.jobs = this.jobs.then(job).catch((error: unknown) => {
      this.log.warn(`Pins and games will not outlast a reload: ${String(error)}`);
    }));
  }
}
