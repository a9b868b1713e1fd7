import { randomBytes } from "node:crypto";
import { readFileSync } from "node:fs";
import * as vscode from "vscode";
import { baseName, isNet, messageOf } from "./documents";
import type { Layout, Style } from "./layout";
import { LayoutThread } from "./layout/thread";
import type { FromPage, ToPage } from "./messages";
import type { Action, Net, NodeId } from "./protocol";
import type { Server } from "./server";

const NEIGHBOURHOOD_NODES = 30;
const NO_NET: Net = { totalNodes: 0, places: [], transitions: [], arcs: [], blamed: [] };

/** What the preview remembers of a document, so that coming back to it finds the same picture and game. */
interface Memory {
  net?: Net;
  layout?: Layout;
  run?: unknown;
  /** The node last clicked, which the cursor alone cannot name where a loop declares it. */
  clicked?: { id: NodeId; selection: vscode.Range };
}

/** The panel that draws the active net. It relays between the server, which fires, and the page, which draws. */
export class Preview {
  private readonly memories = new WeakMap<vscode.TextDocument, Memory>();
  private readonly layouts: LayoutThread;
  /** One task at a time, so that each move of the game starts from the last one's run. */
  private tasks: Promise<void>;
  private readonly waiting = new Set<() => Promise<void>>();
  private drawn?: vscode.TextDocument;

  constructor(
    readonly panel: vscode.WebviewPanel,
    private readonly server: Server,
    extension: vscode.Uri,
    public document: vscode.TextDocument,
  ) {
    const dist = vscode.Uri.joinPath(extension, "dist");
    this.layouts = new LayoutThread(vscode.Uri.joinPath(dist, "layout.js").fsPath);
    let ready: () => void;
    this.tasks = new Promise((resolve) => (ready = resolve));
    const followEditor = (): void => {
      const active = vscode.window.activeTextEditor?.document;
      if (active && isNet(active)) this.show(active);
    };
    const listeners = vscode.Disposable.from(
      this.layouts,
      panel.webview.onDidReceiveMessage((message: FromPage) => {
        ready();
        this.receive(message);
      }),
      panel.onDidChangeViewState(() => {
        this.soon(this.redraw);
      }),
      server.onDidChange((uri) => {
        const mine = uri ? uri.toString() === this.document.uri.toString() : server.failure !== undefined;
        if (mine) this.soon(this.redraw);
      }),
      vscode.window.onDidChangeActiveTextEditor(followEditor),
      // A Tina file becomes a net only after it has opened.
      vscode.workspace.onDidOpenTextDocument((opened) => {
        if (opened === vscode.window.activeTextEditor?.document) followEditor();
      }),
      vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => {
        if (textEditor.document === this.document) this.soon(this.isPartial() ? this.redraw : this.followCursor);
      }),
      vscode.workspace.onDidChangeConfiguration((change) => {
        if (change.affectsConfiguration("petrel.preview")) this.soon(this.redraw);
      }),
    );
    panel.onDidDispose(() => {
      listeners.dispose();
      this.waiting.clear();
    });
    panel.iconPath = vscode.Uri.joinPath(extension, "media", "net.svg");
    panel.webview.options = { enableScripts: true, localResourceRoots: [dist] };
    const values: Record<string, string> = {
      nonce: randomBytes(16).toString("hex"),
      source: panel.webview.cspSource,
      dist: panel.webview.asWebviewUri(dist).toString(),
    };
    const page = readFileSync(vscode.Uri.joinPath(dist, "page.html").fsPath, "utf8");
    panel.webview.html = page.replace(/\{\{(\w+)\}\}/g, (_, name: string) => values[name]);
    this.show(document);
  }

  show(document: vscode.TextDocument): void {
    this.document = document;
    this.panel.title = `Net of ${baseName(document.uri)}`;
    this.soon(this.redraw);
  }

  play(action: Action): void {
    this.enqueue(() =>
      this.move(action).catch((error: unknown) => {
        this.post({ kind: "refused", reason: messageOf(error) });
      }),
    );
  }

  private get memory(): Memory {
    const memory = this.memories.get(this.document) ?? {};
    this.memories.set(this.document, memory);
    return memory;
  }

  private get editor(): vscode.TextEditor | undefined {
    return [vscode.window.activeTextEditor, ...vscode.window.visibleTextEditors].find((editor) => editor?.document === this.document);
  }

  /** The node last clicked, for as long as its name stays selected. */
  private get clicked(): NodeId | undefined {
    const { clicked } = this.memory;
    return clicked && this.editor?.selection.isEqual(clicked.selection) ? clicked.id : undefined;
  }

  private isPartial(net = this.memory.net): boolean {
    return net !== undefined && net.totalNodes > net.places.length + net.transitions.length;
  }

  private receive(message: FromPage): void {
    switch (message.kind) {
      case "ready":
        this.drawn = undefined;
        this.soon(this.redraw);
        break;
      case "play":
        this.play(message.action);
        break;
      case "reveal":
        this.enqueue(() => this.reveal(message.node));
        break;
      case "arrange":
        this.enqueue(() => this.draw(message.style));
    }
  }

  private post(message: ToPage): void {
    void this.panel.webview.postMessage(message);
  }

  private enqueue(task: () => Promise<void>): void {
    this.tasks = this.tasks
      .then(task)
      .catch((error: unknown) => {
        this.post({ kind: "stale", reason: this.document.isClosed ? `${baseName(this.document.uri)} is closed.` : messageOf(error) });
      })
      // Only a closed panel fails to take a message.
      .catch(() => undefined);
  }

  /** Enqueues a task unless it is waiting already, so that fast typing builds no backlog. */
  private soon(task: () => Promise<void>): void {
    if (this.waiting.has(task)) return;
    this.waiting.add(task);
    this.enqueue(async () => {
      if (this.waiting.delete(task) && this.panel.visible) await task();
    });
  }

  private readonly redraw = (): Promise<void> => this.draw();

  /** Draws the current text. A style asks for a new arrangement in it. */
  private async draw(style?: Style): Promise<void> {
    const { document, memory } = this;
    const { version } = document;
    const net = await this.fetchNet();
    // A half-typed line would make nodes flicker, so the last whole net stays, without its verdicts.
    const shown = net ?? { ...(memory.net ?? NO_NET), blamed: [] };
    const cursor = net ? await this.nodesAtCursor() : [];
    const layout = await this.layouts.run({ net: shown, style, last: style ? undefined : memory.layout });
    if (shown.totalNodes > 0) Object.assign(memory, { net: shown, layout });
    if (document !== this.document) return;
    const refit = style !== undefined || this.drawn !== document;
    this.drawn = document;
    this.post({ kind: "net", uri: document.uri.toString(), version, net: shown, layout, cursor, refit });
    const empty = shown.totalNodes === 0 ? "Nothing to draw yet. Declare a place or a transition." : null;
    this.post({ kind: "stale", reason: net ? empty : "The picture waits until the text has no errors." });
    if (!net) return;
    await this.move();
    // Not awaited: the server holds this answer back while it analyses, and the game must not wait for that.
    this.listWitnesses(document, version).catch(() => undefined);
  }

  private async listWitnesses(document: vscode.TextDocument, version: number): Promise<void> {
    const witnesses = await this.server.request("petrel/witnesses", document.uri, {});
    if (document !== this.document || document.version !== version) return;
    this.post({ kind: "witnesses", witnesses: witnesses.map(({ id, title }) => ({ id, title })) });
  }

  private async fetchNet(): Promise<Net | null> {
    const { uri } = this.document;
    const limit = vscode.workspace.getConfiguration("petrel.preview").get("maxNodes", 150);
    const focus = { position: this.editor?.selection.active, around: this.clicked };
    const fetch = (maxNodes: number): Promise<Net | null> => this.server.request("petrel/net", uri, { ...focus, maxNodes });
    const near = await fetch(Math.min(limit, NEIGHBOURHOOD_NODES));
    return near && this.isPartial(near) && near.totalNodes <= limit ? fetch(limit) : near;
  }

  private readonly followCursor = async (): Promise<void> => {
    this.post({ kind: "cursor", nodes: await this.nodesAtCursor() });
  };

  private async nodesAtCursor(): Promise<NodeId[]> {
    const position = this.editor?.selection.active;
    const { clicked } = this;
    const nodes = position ? await this.server.request("petrel/nodesAt", this.document.uri, { position }) : [];
    return clicked !== undefined && nodes.includes(clicked) ? [clicked] : nodes;
  }

  private async move(action?: Action): Promise<void> {
    const { document, memory } = this;
    const game = await this.server.request("petrel/play", document.uri, { run: memory.run, action });
    memory.run = game.run;
    const fired = action?.kind === "fire" || action?.kind === "forward" ? game.previous : null;
    if (document === this.document) this.post({ kind: "game", game, fired });
  }

  private async reveal(id: NodeId): Promise<void> {
    const { memory, document } = this;
    // The drawn net may be older than the text, and its ranges with it.
    const net = await this.server.request("petrel/net", document.uri, { around: id, maxNodes: 1 });
    const { places, transitions } = net ?? memory.net ?? NO_NET;
    const node = [...places, ...transitions].find((one) => one.id === id);
    if (!node) return;
    const { start, end } = node.range;
    const selection = new vscode.Range(start.line, start.character, end.line, end.character);
    memory.clicked = { id, selection };
    await vscode.window.showTextDocument(document, { viewColumn: this.editor?.viewColumn ?? vscode.ViewColumn.One, selection });
    this.soon(this.isPartial() ? this.redraw : this.followCursor);
  }
}
