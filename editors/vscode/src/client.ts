// The standard part of the protocol, with what Petrel changes in it.

import * as vscode from "vscode";
import { BaseLanguageClient, CloseAction, ErrorAction, Message, PublishDiagnosticsNotification } from "vscode-languageclient";
import type { InitializeParams, MessageTransports, PublishDiagnosticsParams } from "vscode-languageclient";
import type { Summary } from "../../preview/protocol";
import type { Backend } from "./backend";
import { LANGUAGES } from "./documents";

function settings(): unknown {
  const takesEnter = (languageId: string): boolean => vscode.workspace.getConfiguration("editor", { languageId }).get("acceptSuggestionOnEnter") !== "off";
  return { ...vscode.workspace.getConfiguration().get<object>("petrel"), completion: { enterAccepts: LANGUAGES.some(takesEnter) } };
}

/** The lens and the status bar show the summary, which is no problem. One without a headline tells of a fault. */
function isSummary(diagnostic: vscode.Diagnostic): boolean {
  return diagnostic.code === "summary" && (diagnostic as { data?: Summary }).data?.headline !== undefined;
}

/** Beside each lens that plays a witness, one that shows it as a table. */
function withTable(lens: vscode.CodeLens): vscode.CodeLens[] {
  if (lens.command?.command !== "petrel.showWitness") return [lens];
  return [lens, new vscode.CodeLens(lens.range, { ...lens.command, command: "petrel.showTrace", title: "as a table" })];
}

export class Client extends BaseLanguageClient {
  constructor(
    private readonly backend: Backend,
    log: vscode.LogOutputChannel,
    onPublish: (params: PublishDiagnosticsParams) => void,
  ) {
    super("petrel", "Petrel", {
      documentSelector: LANGUAGES.map((language) => ({ language })),
      outputChannel: log,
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
            if (Message.isNotification(message) && message.method === PublishDiagnosticsNotification.method) onPublish(message.params as PublishDiagnosticsParams);
            return next(message);
          },
        },
      },
    });
  }

  async sendSettings(): Promise<void> {
    if (this.isRunning()) await this.sendNotification("workspace/didChangeConfiguration", { settings: settings() });
  }

  /** Logs without a notification, since `Server` gives one message that says what to do. */
  override error(message: string, data?: unknown): void {
    super.error(message, data, false);
  }

  protected override fillInitializeParams(params: InitializeParams): void {
    super.fillInitializeParams(params);
    params.processId = this.backend.parentId ?? null;
  }

  protected createMessageTransports(): Promise<MessageTransports> {
    return Promise.resolve(this.backend.transports);
  }
}
