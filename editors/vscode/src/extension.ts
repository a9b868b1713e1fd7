import * as vscode from "vscode";
import { PATH_SETTING } from "./binary";
import { exportNet, openAsPetri } from "./convert";
import { claimTinaFiles, isNet, messageOf, withoutLinks } from "./documents";
import { Panel } from "./panel";
import { Server } from "./server";
import { showStatus } from "./status";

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

export function activate(context: vscode.ExtensionContext): void {
  const server = (running = new Server(context.extensionPath));
  const panel = new Panel(server, context);
  const current = (): vscode.TextDocument | undefined => panel.focusedDocument ?? vscode.window.activeTextEditor?.document;
  const status = showStatus(server, current);

  /** Menus give a URI, lenses give a string, and the palette gives nothing. */
  const netAt = async (uri?: vscode.Uri | string): Promise<vscode.TextDocument> => {
    const document = uri ? await vscode.workspace.openTextDocument(vscode.Uri.parse(uri.toString())) : current();
    if (!document || !isNet(document)) throw new Error("Open a .petri or Tina file first.");
    return document;
  };
  const startFor = (document: vscode.TextDocument): void => {
    if (isNet(document)) void server.start();
  };

  context.subscriptions.push(
    status,
    server.log,
    claimTinaFiles(),
    vscode.workspace.onDidOpenTextDocument(startFor),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration(PATH_SETTING)) void server.restart();
      else if (change.affectsConfiguration("petrel")) void server.sendSettings();
    }),
    panel,
    panel.onDidChangeFocus(status.update),
    command("petrel.showPreview", async (uri?: vscode.Uri | string) => panel.showNet(await netAt(uri))),
    command("petrel.showWitness", async (uri?: string, id?: string) => panel.showWitness(await netAt(uri), id)),
    command("petrel.openAsPetri", (uri?: vscode.Uri) => openAsPetri(server, uri)),
    command("petrel.export", async () => exportNet(server, await netAt())),
    command("petrel.restartServer", () => server.restart()),
  );
  vscode.workspace.textDocuments.forEach(startFor);
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
