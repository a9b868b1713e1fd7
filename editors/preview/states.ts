import { messageOf } from "./host";
import type { Host, NetDocument } from "./host";
import type { Game } from "./protocol";

/** Keeps the preview's graph of markings up to date. The graph may take long, so nothing waits for it. */
export class StatesView<D extends NetDocument> {
  private isOpen = false;
  /** The text whose graph the page has. */
  private drawn?: string;
  private wanted?: { document: D; marking: Game["marking"] };
  private isBusy = false;

  constructor(private readonly host: Host<D>) {}

  setOpen(isOpen: boolean): void {
    this.isOpen = isOpen;
    this.drawn = undefined;
  }

  /** Asks one question at a time, and then only the latest. */
  follow(document: D, { marking }: Game): void {
    this.wanted = { document, marking };
    if (!this.isBusy) void this.catchUp();
  }

  private async catchUp(): Promise<void> {
    this.isBusy = true;
    while (this.isOpen && this.wanted) {
      const { document, marking } = this.wanted;
      this.wanted = undefined;
      // Only a closed page fails to take a message.
      await this.ask(document, marking).catch(() => undefined);
    }
    this.isBusy = false;
  }

  private async ask(document: D, marking: Game["marking"]): Promise<void> {
    const [uri, { version }] = [document.uri.toString(), document];
    const text = JSON.stringify([uri, version]);
    const drawing = text !== this.drawn;
    try {
      const states = await this.host.request("petrel/states", document.uri, { marking, drawing });
      if (!states || document.version !== version) return;
      this.drawn = text;
      this.host.post(drawing ? { kind: "states", uri, version, states } : { kind: "state", current: states.current });
    } catch (error) {
      // An edit ends the work, and the next game asks again.
      if (document.version === version) this.host.post({ kind: "states", uri, version, states: { summary: "", note: messageOf(error), drawing: null, states: [], current: null } });
    }
  }
}
