import * as vscode from "vscode";
import { messageOf } from "../../preview/host";
import { PATH_SETTING } from "./backend";
import type { Launch } from "./backend";
import { exportNet, openAsPetri } from "./convert";
import { claimFilesByTheirText, isNet, withoutLinks } from "./documents";
import { Panel } from "./panel";
import { Server } from "./server";
import { getStarted, newNet, openExample, showLanguage } from "./start";
import { showStatus } from "./status";
import { Traces } from "./trace";

let running: Server | undefined;

/** Registers a command whose failure the user reads in plain words. */
function command(name: string, run: (...args: never[]) => unknown): vscode.Disposable {
  return vscode.commands.registerCommand(name, async (...args: never[]) => {
    try {
      await run(...args);
    } catch (error) {
      void vscode.window.showErrorMessage(withoutLinks(messageOf(error)));
    }
  });
}

/** While the walkthrough or another page has the focus, the net in sight is meant, and what opens belongs beside it. */
async function focusNetInSight(): Promise<vscode.TextDocument | undefined> {
  const editor = vscode.window.visibleTextEditors.find(({ document }) => isNet(document));
  return editor && (await vscode.window.showTextDocument(editor.document, editor.viewColumn)).document;
}

/** The two entry points differ only in how they launch the server. */
export function activateWith(context: vscode.ExtensionContext, launch: Launch): void {
  const server = (running = new Server(launch));
  const panel = new Panel(server, context);
  const traces = new Traces(server);
  const current = (): vscode.TextDocument | undefined => panel.focusedDocument ?? vscode.window.activeTextEditor?.document;
  const status = showStatus(server, current);

  /** Menus give a URI, lenses give a string, and the palette gives nothing. */
  const netAt = async (uri?: vscode.Uri | string): Promise<vscode.TextDocument> => {
    const document = uri ? await vscode.workspace.openTextDocument(vscode.Uri.parse(uri.toString())) : (current() ?? (await focusNetInSight()));
    if (!document || !isNet(document)) throw new Error("Open a file with a Petri net first.");
    return document;
  };
  const startFor = (document: vscode.TextDocument): void => {
    if (isNet(document)) void server.start();
  };

  context.subscriptions.push(
    status,
    server.log,
    claimFilesByTheirText(),
    vscode.workspace.onDidOpenTextDocument(startFor),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration(PATH_SETTING)) void server.restart();
      else if (change.affectsConfiguration("petrel") || change.affectsConfiguration("editor.acceptSuggestionOnEnter")) void server.sendSettings();
    }),
    traces,
    panel,
    panel.onDidChangeFocus(status.update),
    command("petrel.newNet", newNet),
    command("petrel.openExample", (where?: unknown) => openExample(context.extensionUri, where)),
    command("petrel.showLanguage", () => showLanguage(context.extensionUri)),
    command("petrel.getStarted", () => getStarted(context.extension)),
    command("petrel.showPreview", async (uri?: vscode.Uri | string) => panel.showNet(await netAt(uri))),
    command("petrel.showTrace", async (uri?: string, id?: string) => traces.show((await netAt(uri)).uri, id)),
    command("petrel.showWitness", async (uri?: string, id?: string) => panel.showWitness(await netAt(uri), id)),
    command("petrel.openAsPetri", (uri?: vscode.Uri) => openAsPetri(server, uri)),
    command("petrel.export", async () => exportNet(server, await netAt(), panel.memories)),
    command("petrel.restartServer", () => server.restart()),
  );
  vscode.workspace.textDocuments.forEach(startFor);
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
