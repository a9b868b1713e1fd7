// The one net that is open in the server, and what is known of its current text.

import type { PublishDiagnosticsParams, ShowMessageParams, TextDocumentContentChangeEvent } from "vscode-languageserver-protocol";
import type { Summary } from "../../../editors/preview/protocol";
import { Signal } from "../events";
import { pathOf, uriOf } from "../nets/paths";
import { toast } from "../toasts";
import type { Connection } from "./connection";
import type { Diagnostic, Requests } from "./requests";

export interface OpenNet {
  readonly path: string;
  readonly uri: string;
  /** No two texts have the same, even in different nets. */
  version: number;
  isClosed: boolean;
}

export interface Report {
  /** Missing while the text has errors. */
  summary?: Omit<Diagnostic, "data"> & { data: Summary };
  findings: Diagnostic[];
}

const FILE_CHANGED = 2;

export class Session {
  /** What was known is of an older text, or of another net. */
  readonly outdated = new Signal();
  /** More is known of the current text, or the server is down. */
  readonly reported = new Signal();
  /** The hints and lenses of the current text have changed. */
  readonly refreshed = new Signal();
  net: OpenNet = { path: "", uri: "", version: 0, isClosed: true };
  /** Only ever of the current text. */
  report?: Report;
  /** Why the server is down, if it is. */
  failure?: string;
  /** Why the server has never started, which no edit changes. */
  private fatal?: string;
  private untilEdit = new AbortController();

  constructor(readonly connection: Connection) {
    connection.told.on(({ method, params }) => {
      if (method === "textDocument/publishDiagnostics") this.record(params as PublishDiagnosticsParams);
      else if (method === "window/showMessage") toast((params as ShowMessageParams).message);
      else if (method.endsWith("/refresh")) this.refreshed.fire();
    });
    connection.initialized.catch(() => { this.giveUp("its worker did not start"); });
    connection.troubled.on(({ message, isDown }) => {
      if (this.fatal !== undefined) return;
      toast(message, { isProblem: true });
      if (isDown) this.fail(message);
    });
  }

  /** The server tells the format by the name and the text, and is at work already while `show` puts the text in the editor. */
  open(path: string, text: string, show: () => void): void {
    if (!this.net.isClosed) this.connection.notify("textDocument/didClose", { textDocument: { uri: this.net.uri } });
    this.net.isClosed = true;
    this.net = { path, uri: uriOf(path), version: this.net.version + 1, isClosed: false };
    this.connection.notify("textDocument/didOpen", { textDocument: { uri: this.net.uri, version: this.net.version, languageId: "", text } });
    show();
    this.outdate();
  }

  edit(contentChanges: TextDocumentContentChangeEvent[]): void {
    this.connection.notify("textDocument/didChange", { textDocument: { uri: this.net.uri, version: ++this.net.version }, contentChanges });
    this.outdate();
  }

  /** The net may import that file, so its text gets a new version, which no older verdict has. */
  otherFileChanged(path: string): void {
    if (this.net.isClosed) return;
    this.connection.notify("workspace/didChangeWatchedFiles", { changes: [{ uri: uriOf(path), type: FILE_CHANGED }] });
    this.edit([]);
  }

  giveUp(cause: string): void {
    this.fatal ??= `Petrel could not be loaded (${cause}). Your text is kept. Reload to try again.`;
    this.fail(this.fatal);
  }

  /** Fails with a message for the user. An edit cancels it, so its answer is always about the current text. */
  request<M extends keyof Requests>(method: M, params: Requests[M]["params"]): Promise<Requests[M]["result"]> {
    return this.connection.request(method, { ...params, textDocument: { uri: this.net.uri } }, this.untilEdit.signal);
  }

  /** For what the user has not asked for: gives `undefined` in place of a failure, and after an edit. */
  async ask<M extends keyof Requests>(method: M, params: Requests[M]["params"]): Promise<Requests[M]["result"] | undefined> {
    const { version } = this.net;
    const result = await this.request(method, params).catch(() => undefined);
    return version === this.net.version ? result : undefined;
  }

  private outdate(): void {
    this.untilEdit.abort();
    this.untilEdit = new AbortController();
    this.report = this.failure = undefined;
    this.outdated.fire();
    if (this.fatal !== undefined) this.fail(this.fatal);
  }

  private fail(failure: string): void {
    this.failure = failure;
    this.report = undefined;
    this.reported.fire();
  }

  private record({ uri, version, diagnostics }: PublishDiagnosticsParams): void {
    if (version !== this.net.version || pathOf(uri) !== this.net.path) return;
    const all = diagnostics as Diagnostic[];
    const summary = all.find(({ code }) => code === "summary") as Report["summary"];
    this.failure = undefined;
    this.report = { summary, findings: all.filter((diagnostic) => diagnostic !== summary) };
    this.reported.fire();
  }
}
