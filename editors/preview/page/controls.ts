import type { Action, Game, NodeId, Witness } from "../protocol";
import { byId, grouped, say, setPressed } from "./dom";

const SLIDER_STOPS = 1000n;
const STEP_MS = 450;

/** How to go on, by where the enabled transitions are. */
const HINTS = {
  drawn: "Click a green transition to fire it.",
  boxed: "What can fire is in a green box. Click it, or press N.",
  beyond: "What can fire is out of the picture. N goes there.",
};
export type Hint = keyof typeof HINTS;

/** The token game's buttons and read-outs. */
export class Controls {
  private readonly slider = byId("slider", HTMLInputElement);
  private readonly witnesses = byId("witnesses", HTMLSelectElement);
  private game?: Game;
  private offered = "";
  private running = false;
  private goingBack = false;
  private timer?: number;
  /** The server says once what a run is; the page goes on showing it until the user leaves that run. */
  private title: string | null = null;
  /** Why the last move was not made. It stays until the next move or edit. */
  private refusal?: { reason: string; atFault: NodeId[] };

  constructor(private readonly send: (action: Action) => void) {
    const buttons: Record<string, () => Action> = {
      reset: () => ({ kind: "reset" }),
      undo: () => ({ kind: "undo" }),
      forward: () => ({ kind: "forward" }),
      end: () => ({ kind: "seek", position: this.game?.length ?? "0" }),
      "way-back": () => ({ kind: "wayBack" }),
    };
    for (const [id, action] of Object.entries(buttons)) {
      byId(id, HTMLButtonElement).onclick = () => {
        this.act(action());
      };
    }
    byId("run", HTMLButtonElement).onclick = () => {
      this.refusal = undefined;
      this.setRunning(!this.running);
      if (this.running) send({ kind: "forward" });
    };
    this.slider.oninput = () => {
      const position = (BigInt(this.slider.value) * BigInt(this.game?.length ?? 0)) / BigInt(this.slider.max);
      this.act({ kind: "seek", position: String(position) });
    };
    this.witnesses.onchange = () => {
      this.act({ kind: "witness", id: this.witnesses.value });
    };
  }

  /** The nodes that the refusal or the story is about. */
  get atFault(): NodeId[] {
    return this.refusal?.atFault ?? this.game?.atFault ?? [];
  }

  act(action: Action): void {
    this.setRunning(false);
    this.refusal = undefined;
    const branchesOff = action.kind === "fire" && action.transition !== this.game?.next && this.game?.enabled.includes(action.transition);
    if (action.kind === "witness") this.title = null;
    else if (branchesOff === true || action.kind === "reset" || action.kind === "wayBack") this.leaveRun();
    this.goingBack = action.kind === "wayBack";
    if (this.goingBack) this.tell("Looking for the way back…");
    this.send(action);
  }

  /** The game is about to be another run than the one that was loaded. */
  leaveRun(): void {
    this.setRunning(false);
    this.refusal = undefined;
    this.title = null;
    this.witnesses.selectedIndex = 0;
  }

  show(game: Game | undefined, hint: Hint): void {
    if (this.goingBack && game?.message) {
      // The steps ahead stay the same where there is no way back.
      this.running = game.ahead !== this.game?.ahead;
      this.goingBack = false;
    }
    if (game?.refused) this.refusal = { reason: game.message ?? "", atFault: game.atFault };
    else this.title = game ? (game.message ?? this.title) : null;
    this.game = game;
    const [position, length] = [BigInt(game?.position ?? 0), BigInt(game?.length ?? 0)];
    const hasNext = typeof game?.next === "string";
    for (const id of ["undo", "way-back"]) byId(id, HTMLButtonElement).disabled = position === 0n;
    for (const id of ["run", "forward"]) byId(id, HTMLButtonElement).disabled = !hasNext;
    byId("end", HTMLButtonElement).disabled = position === length;
    byId("reset", HTMLButtonElement).disabled = length === 0n;
    this.showTimeline(position, length, game?.repeat ?? null);

    const step = length === 0n ? "Initial marking" : `Step ${grouped(String(position))} of ${grouped(String(length))}`;
    say("position", game ? step + (game.enabled.length === 0 ? " · nothing can fire" : "") : null);
    const needsHelp = game !== undefined && game.enabled.length > 0 && !hasNext && (length === 0n || hint !== "drawn");
    this.tell(this.title ?? (needsHelp ? HINTS[hint] : null));
    say("ahead", game?.ahead ? `Next: ${game.ahead}` : null);
    this.showStory(game?.story ?? []);

    this.setRunning(this.running && hasNext);
    if (this.running) this.timer = window.setTimeout(this.send, STEP_MS, { kind: "forward" });
  }

  /** What was said of one text may be false of the next. */
  forgetVerdicts(): void {
    this.title = null;
    this.refusal = undefined;
    this.game &&= { ...this.game, atFault: [] };
    this.tell(null);
    this.showStory([]);
    this.offer([]);
  }

  refuse(reason: string): void {
    this.setRunning(false);
    this.refusal = { reason, atFault: [] };
    this.tell(null);
  }

  /** Says something that is no part of the game, until that has something to say. */
  remark(message: string | null): void {
    this.refusal = undefined;
    this.tell(message);
  }

  offer(witnesses: Witness[]): void {
    // Rebuilding an unchanged list would close it under the pointer.
    if (this.offered === JSON.stringify(witnesses)) return;
    this.offered = JSON.stringify(witnesses);
    const prompt = Object.assign(new Option("Show a witness…", "", true, true), { disabled: true });
    this.witnesses.replaceChildren(prompt, ...witnesses.map(({ id, title }) => new Option(title, id)));
    this.witnesses.hidden = witnesses.length === 0;
  }

  private showTimeline(position: bigint, length: bigint, repeat: Game["repeat"]): void {
    const stops = length < SLIDER_STOPS ? length : SLIDER_STOPS;
    byId("track", HTMLElement).hidden = length === 0n;
    this.slider.max = String(stops);
    if (length > 0n && !this.slider.matches(":active")) this.slider.value = String((position * stops + length - 1n) / length);

    const band = byId("band", HTMLElement);
    band.hidden = !repeat;
    if (!repeat) {
      say("repeat", null);
      return;
    }
    const first = BigInt(repeat.from) + 1n;
    band.style.setProperty("--from", String(Number((BigInt(repeat.from) * 1000n) / length) / 1000));
    const steps = first === length ? `Step ${grouped(String(first))} repeats` : `Steps ${grouped(String(first))} to ${grouped(String(length))} repeat`;
    const isAtSeam = position === first - 1n || position === length;
    say("repeat", `${steps} for ever${repeat.grows ? ", with more tokens each time" : isAtSeam ? ": the loop starts and ends at this marking" : ""}`);
  }

  private showStory(sentences: string[]): void {
    const story = byId("story", HTMLElement);
    story.hidden = sentences.length === 0;
    if (story.textContent === sentences.join("")) return;
    story.replaceChildren(...sentences.map((textContent) => Object.assign(document.createElement("li"), { textContent })));
  }

  /** A refusal goes before any other message. */
  private tell(message: string | null): void {
    say("message", this.refusal?.reason ?? message);
    byId("message", HTMLElement).classList.toggle("refused", this.refusal !== undefined);
  }

  private setRunning(running: boolean): void {
    window.clearTimeout(this.timer);
    this.running = running;
    setPressed("run", running);
  }
}
