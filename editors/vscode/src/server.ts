import * as vscode from "vscode";
import type { PublishDiagnosticsParams } from "vscode-languageclient";
import { messageOf } from "../../preview/host";
import type { Requests } from "../../preview/protocol";
import { PATH_SETTING } from "./backend";
import type { Backend, Launch } from "./backend";
import { Client } from "./client";
import { withoutLinks } from "./documents";

/** A program that never answers `initialize` would keep its start pending for ever. */
const STOP_MS = 2000;

/** One start of the server. Each part is missing if the start failed before it. */
interface Run {
  backend: Promise<Backend | undefined>;
  client: Promise<Client | undefined>;
}

/** The language server: started on first need, and never restarted behind the user's back. */
export class Server {
  /** Which server runs, or last ran. */
  name?: string;
  /** Why the server is down, if it is. */
  failure?: string;
  readonly log = vscode.window.createOutputChannel("Petrel", { log: true });
  private readonly changed = new vscode.EventEmitter<vscode.Uri | undefined>();
  /** Fires with a document of which more is known, or with nothing when the server comes or goes. */
  readonly onDidChange = this.changed.event;
  private readonly published = new Map<string, PublishDiagnosticsParams>();
  private run?: Run;
  /** The backends whose end is no news. */
  private readonly stopped = new WeakSet<Backend>();

  constructor(private readonly launch: Launch) {}

  start(): Promise<Client | undefined> {
    return (this.run ??= this.begin(Promise.resolve())).client;
  }

  async restart(): Promise<void> {
    this.run = this.begin(this.stop());
    await this.run.client;
  }

  async stop(): Promise<void> {
    const { run } = this;
    const backend = await run?.backend;
    if (!run || !backend) return;
    this.stopped.add(backend);
    const timer = setTimeout(() => { backend.kill(); }, STOP_MS);
    await (await run.client)?.dispose().catch(() => undefined);
    clearTimeout(timer);
    backend.kill();
  }

  async sendSettings(): Promise<void> {
    await (await this.run?.client)?.sendSettings();
  }

  /** The diagnostics of the document's current text, once they have come. */
  diagnostics(document: vscode.TextDocument): PublishDiagnosticsParams["diagnostics"] | undefined {
    const last = this.published.get(document.uri.toString());
    return last?.version === document.version ? last.diagnostics : undefined;
  }

  async request<M extends keyof Requests>(method: M, uri: vscode.Uri, params: Requests[M]["params"]): Promise<Requests[M]["result"]> {
    const client = await this.start();
    if (!client || this.failure !== undefined) throw new Error(this.failure ?? "The Petrel server is restarting.");
    return client.sendRequest(method, { ...params, textDocument: { uri: client.code2ProtocolConverter.asUri(uri) } });
  }

  private begin(after: Promise<void>): Run {
    const backend = after.then(() => this.launchBackend());
    return { backend, client: backend.then((launched) => launched && this.connect(launched)) };
  }

  private async launchBackend(): Promise<Backend | undefined> {
    this.name = undefined;
    this.setFailure(undefined);
    try {
      return await this.launch({
        log: this.log,
        warn: (message) => {
          this.log.warn(message);
          void vscode.window.showWarningMessage(withoutLinks(message));
        },
        setDown: (why) => {
          if (why === undefined) this.setFailure(undefined);
          else void this.fail(why);
        },
      });
    } catch (error) {
      void this.fail(`The Petrel server did not start: ${messageOf(error)}.`);
      return undefined;
    }
  }

  private connect(backend: Backend): Promise<Client | undefined> {
    this.name = backend.name;
    this.log.info(`Server: ${backend.name}`);
    const ended = backend.ended.then((cause) => {
      if (!this.stopped.has(backend)) void this.fail(`The Petrel server stopped (${cause}): ${backend.name}`);
      return undefined;
    });
    const client = new Client(backend, this.log, this.record.bind(this));
    const started = client.start().then(
      () => client,
      () => {
        backend.kill();
        return undefined;
      },
    );
    return Promise.race([started, ended]);
  }

  private record(params: PublishDiagnosticsParams): void {
    const uri = vscode.Uri.parse(params.uri);
    if (params.diagnostics.length === 0) this.published.delete(uri.toString());
    else this.published.set(uri.toString(), params);
    this.changed.fire(uri);
  }

  private setFailure(failure: string | undefined): void {
    this.failure = failure;
    this.published.clear();
    this.changed.fire(undefined);
  }

  private async fail(failure: string): Promise<void> {
    this.log.error(failure);
    this.setFailure(failure);
    const choice = await vscode.window.showErrorMessage(withoutLinks(failure), "Restart", "Open Settings", "Show Log");
    if (choice === "Restart") await this.restart();
    if (choice === "Open Settings") await vscode.commands.executeCommand("workbench.action.openSettings", PATH_SETTING);
    if (choice === "Show Log") this.log.show();
  }
}
