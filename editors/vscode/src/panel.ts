import * as vscode from "vscode";
import { Preview } from "./preview";
import type { Server } from "./server";

const VIEW_TYPE = "petrel.preview";

/** Opens the one preview, and brings it back after a reload. */
export class Panel implements vscode.Disposable {
  private readonly focusChanged = new vscode.EventEmitter<void>();
  readonly onDidChangeFocus = this.focusChanged.event;
  private readonly serializer: vscode.Disposable;
  private preview?: Preview;

  constructor(
    private readonly server: Server,
    private readonly context: vscode.ExtensionContext,
  ) {
    this.serializer = vscode.window.registerWebviewPanelSerializer(VIEW_TYPE, {
      deserializeWebviewPanel: async (panel, state?: { uri?: string }) => {
        try {
          this.adopt(panel, await vscode.workspace.openTextDocument(vscode.Uri.parse(state?.uri ?? "", true)));
        } catch {
          panel.dispose();
        }
      },
    });
  }

  /** The net in the preview, while the keyboard is there. */
  get focusedDocument(): vscode.TextDocument | undefined {
    return this.preview?.panel.active ? this.preview.document : undefined;
  }

  /** Asking for the preview a second time moves the keyboard into it. */
  showNet(document: vscode.TextDocument): Promise<Preview> {
    return this.open(document, !this.preview?.panel.visible);
  }

  async showWitness(document: vscode.TextDocument, given?: string): Promise<void> {
    const id = given ?? (await this.pickWitness(document));
    if (id !== undefined) (await this.open(document, false)).play({ kind: "witness", id });
  }

  dispose(): void {
    this.serializer.dispose();
    this.focusChanged.dispose();
  }

  private open(document: vscode.TextDocument, preserveFocus: boolean): Promise<Preview> {
    const where = { viewColumn: vscode.ViewColumn.Beside, preserveFocus };
    this.preview?.show(document);
    this.preview?.panel.reveal(undefined, preserveFocus);
    return Promise.resolve(this.preview ?? this.adopt(vscode.window.createWebviewPanel(VIEW_TYPE, "Net", where, { retainContextWhenHidden: true }), document));
  }

  private adopt(panel: vscode.WebviewPanel, document: vscode.TextDocument): Preview {
    panel.onDidChangeViewState(() => {
      this.focusChanged.fire();
    });
    panel.onDidDispose(() => (this.preview = undefined));
    return (this.preview = new Preview(panel, this.server, this.context.extensionUri, document));
  }

  private async pickWitness({ uri }: vscode.TextDocument): Promise<string | undefined> {
    const witnesses = await this.server.request("petrel/witnesses", uri, {});
    if (witnesses.length === 0) void vscode.window.showInformationMessage("No verdict on this net has a firing sequence to show.");
    if (witnesses.length <= 1) return witnesses.at(0)?.id;
    return (await vscode.window.showQuickPick(witnesses.map(({ id, title }) => ({ id, label: title }))))?.id;
  }
}
