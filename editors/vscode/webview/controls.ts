import type { Action, Game, Witness } from "../src/protocol";
import { byId, grouped, say, setPressed } from "./dom";

const SLIDER_STOPS = 1000n;
const STEP_MS = 450;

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

  act(action: Action): void {
    this.setRunning(false);
    const staysOnRun = action.kind === "fire" ? action.transition === this.game?.next : ["undo", "forward", "seek"].includes(action.kind);
    if (!staysOnRun) this.title = null;
    if (!staysOnRun && action.kind !== "witness") this.witnesses.selectedIndex = 0;
    this.goingBack = action.kind === "wayBack";
    if (this.goingBack) say("message", "Looking for the way back…");
    this.send(action);
  }

  show(game: Game | undefined): void {
    if (this.goingBack && game?.message) {
      // The steps ahead stay the same where there is no way back.
      this.running = game.ahead !== this.game?.ahead;
      this.goingBack = false;
    }
    this.game = game;
    const [position, length] = [BigInt(game?.position ?? 0), BigInt(game?.length ?? 0)];
    for (const id of ["undo", "way-back"]) byId(id, HTMLButtonElement).disabled = position === 0n;
    for (const id of ["run", "forward", "end"]) byId(id, HTMLButtonElement).disabled = position === length;
    byId("reset", HTMLButtonElement).disabled = length === 0n;

    const stops = length < SLIDER_STOPS ? length : SLIDER_STOPS;
    this.slider.hidden = length === 0n;
    this.slider.max = String(stops);
    if (length > 0n && !this.slider.matches(":active")) this.slider.value = String((position * stops + length - 1n) / length);

    const step = length === 0n ? "Initial marking" : `Step ${grouped(String(position))} of ${grouped(String(length))}`;
    say("position", game ? step + (game.enabled.length === 0 ? " · nothing can fire" : "") : null);
    this.title = game ? (game.message ?? this.title) : null;
    const hint = length === 0n && game?.enabled.length ? "Click a green transition to fire it." : null;
    this.tell(this.title ?? hint, false);
    say("ahead", game?.ahead ? `Next: ${game.ahead}` : null);

    this.setRunning(this.running && position < length);
    if (this.running) this.timer = window.setTimeout(this.send, STEP_MS, { kind: "forward" });
  }

  /** What was said of one text may be false of the next. */
  forgetVerdicts(): void {
    this.title = null;
    this.tell(null, false);
    this.offer([]);
  }

  refuse(reason: string): void {
    this.setRunning(false);
    this.tell(reason, true);
  }

  offer(witnesses: Witness[]): void {
    // Rebuilding an unchanged list would close it under the pointer.
    if (this.offered === JSON.stringify(witnesses)) return;
    this.offered = JSON.stringify(witnesses);
    const prompt = Object.assign(new Option("Show a witness…", "", true, true), { disabled: true });
    this.witnesses.replaceChildren(prompt, ...witnesses.map(({ id, title }) => new Option(title, id)));
    this.witnesses.hidden = witnesses.length === 0;
  }

  private tell(message: string | null, refused: boolean): void {
    say("message", message);
    byId("message", HTMLElement).classList.toggle("refused", refused);
  }

  private setRunning(running: boolean): void {
    window.clearTimeout(this.timer);
    this.running = running;
    setPressed("run", running);
  }
}
