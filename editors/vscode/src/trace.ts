// A witness in full, as a read-only table that follows the text.

import * as vscode from "vscode";
import { messageOf } from "../../preview/host";
import type { Trace } from "../../preview/protocol";
import { baseName } from "./documents";
import type { Server } from "./server";

const SCHEME = "petrel-trace";
/** The title and a blank line. */
const LINES_ABOVE = 2;

/** What a table's URI holds in its query. */
interface Subject {
  source: string;
  /** Without one, the table shows the most important witness. */
  id?: string;
}

function subjectOf(table: vscode.Uri): { source: vscode.Uri; id?: string } {
  const { source, id } = JSON.parse(table.query) as Subject;
  return { source: vscode.Uri.parse(source), id };
}

export class Traces implements vscode.TextDocumentContentProvider, vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<vscode.Uri>();
  readonly onDidChange = this.changed.event;
  /** The last trace of each open table. */
  private readonly shown = new Map<string, Trace>();
  private readonly light = vscode.window.createTextEditorDecorationType({
    isWholeLine: true,
    backgroundColor: new vscode.ThemeColor("editor.rangeHighlightBackground"),
  });
  private readonly registrations: vscode.Disposable;

  constructor(private readonly server: Server) {
    this.registrations = vscode.Disposable.from(
      this.changed,
      vscode.workspace.registerTextDocumentContentProvider(SCHEME, this),
      this.light,
      vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => {
        this.lightStep(textEditor);
      }),
      vscode.workspace.onDidCloseTextDocument(({ uri }) => this.shown.delete(uri.toString())),
      server.onDidChange((source) => {
        for (const { uri } of vscode.workspace.textDocuments) {
          if (uri.scheme === SCHEME && subjectOf(uri).source.toString() === source?.toString()) this.changed.fire(uri);
        }
      }),
    );
  }

  /** Without an id, the user picks one if there are several. */
  async show(source: vscode.Uri, given?: string): Promise<void> {
    let id = given;
    const witnesses = id === undefined ? await this.server.request("petrel/witnesses", source, {}) : [];
    if (witnesses.length > 1) {
      id = (await vscode.window.showQuickPick(witnesses.map((witness) => ({ ...witness, label: witness.title }))))?.id;
      if (id === undefined) return;
    }
    const query = JSON.stringify({ source: source.toString(), id } satisfies Subject);
    const table = vscode.Uri.from({ scheme: SCHEME, path: `/${baseName(source)}.trace`, query });
    await vscode.window.showTextDocument(table, { viewColumn: vscode.ViewColumn.Beside, preview: true });
  }

  async provideTextDocumentContent(table: vscode.Uri): Promise<string> {
    const { source, id } = subjectOf(table);
    const write = (title: string, { lines }: Trace): string => [title, "", ...lines.map(({ text }) => text), ""].join("\n");
    try {
      const trace = await this.server.request("petrel/trace", source, { id });
      this.shown.set(table.toString(), trace);
      return write(trace.title, trace);
    } catch (error) {
      // Nearly every line has an error while it is typed, so the table stays until there is a net again.
      const last = this.shown.get(table.toString());
      if (last && this.hasErrors(source)) return write("This table waits until the text has no errors.", last);
      this.shown.delete(table.toString());
      return messageOf(error);
    }
  }

  dispose(): void {
    this.registrations.dispose();
  }

  /** The step under the cursor lights its transition in the text. A cursor anywhere else puts the light out. */
  private lightStep({ document: { uri: table }, selection }: vscode.TextEditor): void {
    const line = selection.active.line - LINES_ABOVE;
    const step = line < 0 ? undefined : this.shown.get(table.toString())?.lines.at(line)?.range;
    for (const editor of vscode.window.visibleTextEditors) {
      const isLit = step && editor.document.uri.toString() === subjectOf(table).source.toString();
      const ranges = isLit ? [new vscode.Range(step.start.line, 0, step.start.line, 0)] : [];
      editor.setDecorations(this.light, ranges);
      for (const range of ranges) editor.revealRange(range, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
    }
  }

  private hasErrors(source: vscode.Uri): boolean {
    const document = vscode.workspace.textDocuments.find(({ uri }) => uri.toString() === source.toString());
    return document !== undefined && !this.server.diagnostics(document)?.some(({ code }) => code === "summary");
  }
}
