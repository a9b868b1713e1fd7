import type * as vscode from "vscode";
import { messageOf } from "./documents";
import type { ToPage } from "./messages";
import type { Game } from "./protocol";
import type { Server } from "./server";

/** Keeps the preview's graph of markings up to date. The graph may take long, so nothing waits for it. */
export class StatesView {
  private isOpen = false;
  /** The text whose graph the page has. */
  private drawn?: string;
  private wanted?: { document: vscode.TextDocument; marking: Game["marking"] };
  private isBusy = false;

  constructor(
    private readonly server: Server,
    private readonly post: (message: ToPage) => void,
  ) {}

  setOpen(isOpen: boolean): void {
    this.isOpen = isOpen;
    this.drawn = undefined;
  }

  /** Asks one question at a time, and then only the latest. */
  follow(document: vscode.TextDocument, { marking }: Game): void {
    this.wanted = { document, marking };
    if (!this.isBusy) void this.catchUp();
  }

  private async catchUp(): Promise<void> {
    this.isBusy = true;
    while (this.isOpen && this.wanted) {
      const { document, marking } = this.wanted;
      this.wanted = undefined;
      // Only a closed panel fails to take a message.
      await this.ask(document, marking).catch(() => undefined);
    }
    this.isBusy = false;
  }

  private async ask(document: vscode.TextDocument, marking: Game["marking"]): Promise<void> {
    const [uri, { version }] = [document.uri.toString(), document];
    const text = JSON.stringify([uri, version]);
    const drawing = text !== this.drawn;
    try {
      const states = await this.server.request("petrel/states", document.uri, { marking, drawing });
      if (!states || document.version !== version) return;
      this.drawn = text;
      this.post(drawing ? { kind: "states", uri, version, states } : { kind: "state", current: states.current });
    } catch (error) {
      // An edit ends the work, and the next game asks again.
      if (document.version === version) this.post({ kind: "states", uri, version, states: { summary: "", note: messageOf(error), drawing: null, states: [], current: null } });
    }
  }
}
