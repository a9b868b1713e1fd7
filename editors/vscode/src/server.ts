import type { ChildProcess } from "node:child_process";
import * as vscode from "vscode";
import { CloseAction, ErrorAction, LanguageClient, Message, PublishDiagnosticsNotification } from "vscode-languageclient/node";
import type { LanguageClientOptions, PublishDiagnosticsParams } from "vscode-languageclient/node";
import { PATH_SETTING, spawnServer } from "./binary";
import { LANGUAGES, messageOf, withoutLinks } from "./documents";
import type { Requests } from "../../preview/protocol";

/** Logs its faults without a notification, since `Server` gives one message that says what to do. */
class QuietClient extends LanguageClient {
  override error(message: string, data?: unknown): void {
    super.error(message, data, false);
  }
}

function settings(): unknown {
  const takesEnter = (languageId: string): boolean => vscode.workspace.getConfiguration("editor", { languageId }).get("acceptSuggestionOnEnter") !== "off";
  return { ...vscode.workspace.getConfiguration().get<object>("petrel"), completion: { enterAccepts: LANGUAGES.some(takesEnter) } };
}

/** The lens and the status bar show the summary, which is no problem. One without a headline tells of a fault. */
function isSummary(diagnostic: vscode.Diagnostic): boolean {
  return diagnostic.code === "summary" && (diagnostic as { data?: { headline?: string } }).data?.headline !== undefined;
}

/** Beside each lens that plays a witness, one that shows it as a table. */
function withTable(lens: vscode.CodeLens): vscode.CodeLens[] {
  if (lens.command?.command !== "petrel.showWitness") return [lens];
  return [lens, new vscode.CodeLens(lens.range, { ...lens.command, command: "petrel.showTrace", title: "as a table" })];
}

/** The language server's process: started on first need, and never restarted behind the user's back. */
export class Server {
  /** Why the server is down, if it is. */
  failure?: string;
  readonly log = vscode.window.createOutputChannel("Petrel", { log: true });
  private readonly changed = new vscode.EventEmitter<vscode.Uri | undefined>();
  /** Fires with a document of which more is known, or with nothing when the server comes or goes. */
  readonly onDidChange = this.changed.event;
  private readonly published = new Map<string, PublishDiagnosticsParams>();
  private client?: Promise<LanguageClient | undefined>;
  private child?: ChildProcess;

  constructor(private readonly extensionPath: string) {}

  start(): Promise<LanguageClient | undefined> {
    return (this.client ??= this.launch());
  }

  async restart(): Promise<void> {
    this.client = this.stop().then(() => this.launch());
    await this.client;
  }

  async stop(): Promise<void> {
    const [client, child] = [this.client, this.child];
    this.child = undefined;
    // A program that never answers `initialize` would keep its start pending for ever.
    const timer = setTimeout(() => child?.kill("SIGKILL"), 2000);
    await (await client)?.dispose().catch(() => undefined);
    clearTimeout(timer);
    child?.kill("SIGKILL");
  }

  async sendSettings(): Promise<void> {
    const client = await this.client;
    if (client?.isRunning()) await client.sendNotification("workspace/didChangeConfiguration", { settings: settings() });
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

  private async launch(): Promise<LanguageClient | undefined> {
    this.setFailure(undefined);
    let child: ChildProcess;
    try {
      child = this.child = await spawnServer(this.extensionPath);
    } catch (error) {
      void this.fail(`The Petrel server did not start: ${messageOf(error)}.`);
      return undefined;
    }
    const ended = new Promise<undefined>((resolve) => {
      child.once("exit", (status, signal) => {
        if (this.child === child) {
          void this.fail(`The Petrel server stopped (${signal ?? `exit status ${String(status)}`}): ${child.spawnfile}`);
        }
        resolve(undefined);
      });
    });
    const client = new QuietClient("petrel", "Petrel", () => Promise.resolve(child), this.clientOptions());
    const started = client.start().then(
      () => client,
      () => void child.kill(),
    );
    return Promise.race([started, ended]);
  }

  private clientOptions(): LanguageClientOptions {
    return {
      documentSelector: LANGUAGES.map((language) => ({ language })),
      outputChannel: this.log,
      initializationOptions: settings(),
      initializationFailedHandler: () => false,
      errorHandler: {
        error: () => ({ action: ErrorAction.Continue, handled: true }),
        closed: () => ({ action: CloseAction.DoNotRestart, handled: true }),
      },
      middleware: {
        provideCodeLenses: async (document, token, next) => (await next(document, token))?.flatMap(withTable),
        handleDiagnostics: (uri, diagnostics, next) => {
          next(uri, diagnostics.filter((diagnostic) => !isSummary(diagnostic)));
        },
      },
      connectionOptions: {
        // Middleware would see the diagnostics without their version.
        messageStrategy: {
          handleMessage: (message, next) => {
            if (Message.isNotification(message) && message.method === PublishDiagnosticsNotification.method) {
              this.record(message.params as PublishDiagnosticsParams);
            }
            return next(message);
          },
        },
      },
    };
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
