import type { Layout, Style } from "../src/layout";
import type { FromPage, ToPage } from "../src/messages";
import type { Game, Net, NodeId } from "../src/protocol";
import { Controls } from "./controls";
import { byId, grouped, say, setPressed } from "./dom";
import { bindKeys } from "./keyboard";
import { animateFiring, drawMarking, drawNet, light, nodes } from "./picture";
import { Viewport } from "./viewport";

declare function acquireVsCodeApi(): { postMessage(message: FromPage): void; setState(state: { uri: string }): void };

const host = acquireVsCodeApi();
const picture = byId("picture", SVGSVGElement);
const viewport = new Viewport();
const controls = new Controls((action) => {
  host.postMessage({ kind: "play", action });
});
let uri: string | undefined;
let version = 0;
let game: Game | undefined;
let style: Style = "organic";
let cursor = "";
/** The node that a neighbourhood is framed around. It outlasts blank lines and errors. */
let centre: NodeId | undefined;

function bringIntoView(ids: NodeId[]): void {
  viewport.bringIntoView(nodes().data().filter(({ id }) => ids.includes(id)).map(({ at }) => at));
}

function showCursor(ids: NodeId[]): void {
  light(ids);
  if (cursor !== ids.join()) bringIntoView(ids);
  cursor = ids.join();
}

function frame(layout: Layout, totalNodes: number, lit: NodeId[], refit: boolean): void {
  if (layout.ids.length < totalNodes) centre = [...lit, centre].find((id) => id !== undefined && layout.ids.includes(id));
  else centre = undefined;
  viewport.frame(layout, refit, centre === undefined ? undefined : layout.positions[layout.ids.indexOf(centre)]);
}

function describe(net: Net): void {
  const drawn = [...net.places, ...net.transitions];
  const blamed = drawn.filter(({ id }) => net.blamed.includes(id)).map(({ name }) => name);
  const hidden = net.blamed.length - blamed.length;
  if (hidden > 0) blamed.push(`${grouped(hidden)} out of the picture`);
  say("blame", blamed.length > 0 ? `To blame: ${blamed.join(", ")}` : null);
  const partial = drawn.length < net.totalNodes ? `The ${grouped(drawn.length)} nodes nearest to the cursor, of ${grouped(net.totalNodes)}` : null;
  say("extent", partial);
}

function showGame(next: Game | undefined): void {
  const wasOnEnabled = document.activeElement?.matches(".enabled:focus-visible") ?? false;
  game = next;
  drawMarking(game);
  controls.show(game);
  // Enter then goes on firing, and focus is never left on a button that has just been disabled.
  if (wasOnEnabled && !document.activeElement?.matches(".enabled")) {
    (picture.querySelector<SVGElement>(".next") ?? picture.querySelector<SVGElement>(".enabled") ?? picture).focus();
  } else if (document.activeElement?.matches(":disabled")) {
    picture.focus();
  }
}

function receive(message: ToPage): void {
  switch (message.kind) {
    case "net":
      if (uri !== message.uri || version !== message.version) controls.forgetVerdicts();
      if (uri !== message.uri) showGame(undefined);
      ({ uri, version } = message);
      host.setState({ uri });
      style = message.layout.style;
      setPressed("layers", style === "flow");
      drawNet(message.net, message.layout);
      drawMarking(game);
      describe(message.net);
      frame(message.layout, message.net.totalNodes, message.cursor, message.refit);
      showCursor(message.cursor);
      break;
    case "game":
      showGame(message.game);
      if (message.fired !== null) animateFiring(message.fired);
      break;
    case "witnesses":
      controls.offer(message.witnesses);
      break;
    case "cursor":
      showCursor(message.nodes);
      break;
    case "stale":
      say("stale", message.reason);
      picture.classList.toggle("stale", message.reason !== null);
      break;
    case "refused":
      controls.refuse(message.reason);
  }
}

function nodeOf({ target }: Event): NodeId | undefined {
  return target instanceof Element ? target.closest<SVGElement>(".node")?.dataset.id : undefined;
}

picture.addEventListener("click", (event) => {
  const node = nodeOf(event);
  if (node === undefined) return;
  const toSource = event.altKey || event.ctrlKey || event.metaKey || (event.target as Element).matches(".name");
  if (!toSource && game?.enabled.includes(node)) controls.act({ kind: "fire", transition: node });
  else host.postMessage({ kind: "reveal", node });
});
picture.addEventListener("focusin", (event) => {
  const node = nodeOf(event);
  if (node !== undefined && (event.target as Element).matches(":focus-visible")) bringIntoView([node]);
});

const viewButtons: Record<string, () => void> = {
  "zoom-in": () => { viewport.scale(1.3); },
  "zoom-out": () => { viewport.scale(1 / 1.3); },
  fit: () => { viewport.fit(); },
  layers: () => { host.postMessage({ kind: "arrange", style: style === "flow" ? "organic" : "flow" }); },
  help: () => { setPressed("help", !byId("keys", HTMLElement).toggleAttribute("hidden")); },
};
for (const [id, run] of Object.entries(viewButtons)) byId(id, HTMLButtonElement).onclick = run;
bindKeys(viewport);
window.addEventListener("message", ({ data }: MessageEvent<ToPage>) => {
  receive(data);
});
host.postMessage({ kind: "ready" });
