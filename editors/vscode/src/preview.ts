// The preview in a webview panel: what it asks of VS Code, and the events that it is told of.

import * as vscode from "vscode";
import type { Host } from "../../preview/host";
import type { FromPage } from "../../preview/messages";
import { Preview } from "../../preview/preview";
import { showBeside } from "./columns";
import { baseName, isNet } from "./documents";
import type { Memories } from "./memory";
import type { Server } from "./server";

/** Opens a closed document again, in the language that it had. */
async function reopen({ uri, languageId, isUntitled }: vscode.TextDocument): Promise<vscode.TextDocument> {
  if (isUntitled) throw new Error(`${baseName(uri)} was closed without being saved.`);
  const document = await vscode.workspace.openTextDocument(uri);
  return document.languageId === languageId ? document : vscode.languages.setTextDocumentLanguage(document, languageId);
}

function hostOf(panel: vscode.WebviewPanel, server: Server, memories: Memories): Host<vscode.TextDocument> {
  return {
    memories,
    request: (method, uri, params) => server.request(method, uri, params),
    post: (message) => void panel.webview.postMessage(message),
    isVisible: () => panel.visible,
    maxNodes: () => vscode.workspace.getConfiguration("petrel.preview").get("maxNodes", 150),
    cursorIn: (document) => {
      const editor = [vscode.window.activeTextEditor, ...vscode.window.visibleTextEditors].find((one) => one?.document === document);
      return editor && { position: editor.selection.active, hasSelection: !editor.selection.isEmpty };
    },
    reveal: async (document, { line, character }, edit) => {
      await showBeside(panel, document, { selection: new vscode.Range(line, character, line, character), preserveFocus: !edit });
    },
    reopen,
  };
}

export class PanelPreview extends Preview<vscode.TextDocument> {
  constructor(
    readonly panel: vscode.WebviewPanel,
    server: Server,
    memories: Memories,
    document: vscode.TextDocument,
  ) {
    super(hostOf(panel, server, memories), document);
    const followEditor = (): void => {
      const active = vscode.window.activeTextEditor?.document;
      if (active && isNet(active)) this.show(active);
    };
    const listeners = vscode.Disposable.from(
      panel.webview.onDidReceiveMessage((message: FromPage) => {
        this.receive(message);
      }),
      panel.onDidChangeViewState(() => {
        this.refresh();
      }),
      server.onDidChange((uri) => {
        const mine = uri ? uri.toString() === this.document.uri.toString() : server.failure !== undefined;
        if (mine) this.refresh();
      }),
      vscode.window.onDidChangeActiveTextEditor(followEditor),
      // A Tina file becomes a net only after it has opened.
      vscode.workspace.onDidOpenTextDocument((opened) => {
        if (opened === vscode.window.activeTextEditor?.document) followEditor();
      }),
      vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => {
        if (textEditor.document === this.document) this.cursorMoved();
      }),
      vscode.workspace.onDidChangeConfiguration((change) => {
        if (change.affectsConfiguration("petrel.preview")) this.refresh();
      }),
    );
    panel.onDidDispose(() => {
      listeners.dispose();
      this.dispose();
    });
    this.show(document);
  }

  override show(document: vscode.TextDocument): void {
    this.panel.title = `Net of ${baseName(document.uri)}`;
    super.show(document);
  }
}
