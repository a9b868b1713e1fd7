import * as vscode from "vscode";
import page from "../../preview/page/page.html";
import { isStacked, keepApart, showBeside, VIEW_TYPE } from "./columns";
import { Memories } from "./memory";
import { PanelPreview } from "./preview";
import type { Server } from "./server";

function loadPage(panel: vscode.WebviewPanel, extension: vscode.Uri): void {
  const dist = vscode.Uri.joinPath(extension, "dist");
  panel.iconPath = vscode.Uri.joinPath(extension, "media", "net.svg");
  panel.webview.options = { enableScripts: true, localResourceRoots: [dist] };
  const values: Record<string, string> = {
    nonce: crypto.randomUUID(),
    source: panel.webview.cspSource,
    dist: panel.webview.asWebviewUri(dist).toString(),
  };
  panel.webview.html = page.replace(/\{\{(\w+)\}\}/g, (_, name: string) => values[name]);
}

/** Opens the one preview, and brings it back after a reload. */
export class Panel implements vscode.Disposable {
  private readonly focusChanged = new vscode.EventEmitter<void>();
  readonly onDidChangeFocus = this.focusChanged.event;
  readonly memories: Memories;
  private readonly serializer: vscode.Disposable;
  private preview?: PanelPreview;

  constructor(
    private readonly server: Server,
    private readonly context: vscode.ExtensionContext,
  ) {
    this.memories = new Memories(context.globalStorageUri, server.log);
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
  showNet(document: vscode.TextDocument): Promise<PanelPreview> {
    return this.open(document, !this.preview?.panel.visible || isStacked(document));
  }

  async showWitness(document: vscode.TextDocument, given?: string): Promise<void> {
    const id = given ?? (await this.pickWitness(document));
    if (id !== undefined) (await this.open(document, false)).play({ kind: "witness", id });
  }

  dispose(): void {
    this.serializer.dispose();
    this.memories.dispose();
    this.focusChanged.dispose();
  }

  private async open(document: vscode.TextDocument, preserveFocus: boolean): Promise<PanelPreview> {
    const { preview } = this;
    if (!preview) {
      const where = { viewColumn: vscode.ViewColumn.Beside, preserveFocus };
      return this.adopt(vscode.window.createWebviewPanel(VIEW_TYPE, "Net", where, { retainContextWhenHidden: true }), document);
    }
    preview.show(document);
    if (isStacked(document)) await showBeside(preview.panel, document, { preserveFocus: !preserveFocus });
    else preview.panel.reveal(undefined, preserveFocus);
    return preview;
  }

  private adopt(panel: vscode.WebviewPanel, document: vscode.TextDocument): PanelPreview {
    const apart = keepApart(panel);
    panel.onDidChangeViewState(() => {
      this.focusChanged.fire();
    });
    panel.onDidDispose(() => {
      apart.dispose();
      this.preview = undefined;
    });
    loadPage(panel, this.context.extensionUri);
    return (this.preview = new PanelPreview(panel, this.server, this.memories, document));
  }

  private async pickWitness({ uri }: vscode.TextDocument): Promise<string | undefined> {
    const witnesses = await this.server.request("petrel/witnesses", uri, {});
    if (witnesses.length === 0) void vscode.window.showInformationMessage("No verdict on this net has a firing sequence to show.");
    if (witnesses.length <= 1) return witnesses.at(0)?.id;
    return (await vscode.window.showQuickPick(witnesses.map(({ id, title }) => ({ id, label: title }))))?.id;
  }
}
