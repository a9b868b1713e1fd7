import * as vscode from "vscode";
import { PATH_SETTING } from "./binary";
import { exportNet, openAsPetri } from "./convert";
import { claimTinaFiles, isNet, messageOf, withoutLinks } from "./documents";
import { Preview } from "./preview";
import { Server } from "./server";
import { showStatus } from "./status";

const PREVIEW = "petrel.preview";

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
  let preview: Preview | undefined;
  const current = (): vscode.TextDocument | undefined =>
    preview?.panel.active ? preview.document : vscode.window.activeTextEditor?.document;
  const status = showStatus(server, current);

  /** Menus give a URI, lenses give a string, and the palette gives nothing. */
  const netAt = async (uri?: vscode.Uri | string): Promise<vscode.TextDocument> => {
    const document = uri ? await vscode.workspace.openTextDocument(vscode.Uri.parse(uri.toString())) : current();
    if (!document || !isNet(document)) throw new Error("Open a .petri or Tina file first.");
    return document;
  };
  const adopt = (panel: vscode.WebviewPanel, document: vscode.TextDocument): Preview => {
    panel.onDidChangeViewState(status.update);
    panel.onDidDispose(() => (preview = undefined));
    return (preview = new Preview(panel, server, context.extensionUri, document));
  };
  const showPreview = async (uri: vscode.Uri | string | undefined, preserveFocus: boolean): Promise<Preview> => {
    const document = await netAt(uri);
    const where = { viewColumn: vscode.ViewColumn.Beside, preserveFocus };
    if (!preview) return adopt(vscode.window.createWebviewPanel(PREVIEW, "Net", where, { retainContextWhenHidden: true }), document);
    preview.show(document);
    preview.panel.reveal(undefined, preserveFocus);
    return preview;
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
    vscode.window.registerWebviewPanelSerializer(PREVIEW, {
      deserializeWebviewPanel: (panel, state?: { uri?: string }) =>
        netAt(state?.uri).then(
          (document) => void adopt(panel, document),
          () => void panel.dispose(),
        ),
    }),
    // Asking for the preview a second time moves the keyboard into it.
    command("petrel.showPreview", (uri?: vscode.Uri | string) => showPreview(uri, !preview?.panel.visible)),
    command("petrel.showWitness", async (uri?: string, given?: string) => {
      const document = await netAt(uri);
      const id = given ?? (await pickWitness(server, document));
      if (id !== undefined) (await showPreview(document.uri, false)).play({ kind: "witness", id });
    }),
    command("petrel.openAsPetri", (uri?: vscode.Uri) => openAsPetri(server, uri)),
    command("petrel.export", async () => exportNet(server, await netAt())),
    command("petrel.restartServer", () => server.restart()),
  );
  vscode.workspace.textDocuments.forEach(startFor);
}

async function pickWitness(server: Server, { uri }: vscode.TextDocument): Promise<string | undefined> {
  const witnesses = await server.request("petrel/witnesses", uri, {});
  if (witnesses.length === 0) void vscode.window.showInformationMessage("No verdict on this net has a firing sequence to show.");
  if (witnesses.length <= 1) return witnesses.at(0)?.id;
  return (await vscode.window.showQuickPick(witnesses.map(({ id, title }) => ({ id, label: title }))))?.id;
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
