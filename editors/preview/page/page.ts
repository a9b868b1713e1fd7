import type { FromPage, ToPage } from "../messages";
import type { DrawnNet, Game, NodeId, Rearrangement } from "../protocol";
import { standIn } from "./boxes";
import { Controls } from "./controls";
import type { Hint } from "./controls";
import { byId, grouped, say, setPressed } from "./dom";
import { Dragging } from "./drag";
import { Graph } from "./graph";
import { bindKeys } from "./keyboard";
import { animateFiring, boxesOf, drawMarking, drawNet, light, nodes, placesOf } from "./picture";
import { Viewport } from "./viewport";

let send: (message: FromPage) => void;
const picture = byId("picture", SVGSVGElement);
const viewport = new Viewport(picture, byId("scene", SVGGElement));
const controls = new Controls((action) => {
  send({ kind: "play", action });
});
const dragging = new Dragging(picture, viewport, (node, at) => {
  if (at) arrange({ pin: { node, at } });
  else if (net) drawNet(net);
});
const graph = new Graph((run) => {
  if (run === null) {
    controls.refuse("No run is known that leads there.");
    return;
  }
  controls.leaveRun();
  send({ kind: "resume", run });
});
/** The view that the zoom buttons and keys act on: the one last touched. */
let touched = viewport;
let uri: string | undefined;
let version = 0;
let net: DrawnNet | undefined;
let game: Game | undefined;
let cursor = "";

function arrange(change: Rearrangement): void {
  if (change.afresh && net?.layout.nodes.some(({ pinned }) => pinned)) controls.remark("Arranged afresh, without the pins. U brings them back.");
  send({ kind: "arrange", change });
}

function showCursor(ids: NodeId[]): void {
  light(ids);
  // An error in a half-typed line lights nothing, but that is no move of the cursor.
  if (ids.length === 0 && picture.classList.contains("stale")) return;
  if (cursor !== ids.join()) viewport.goTo(boxesOf(ids));
  cursor = ids.join();
}

function describe({ places, transitions, parts, blamed, totalNodes }: DrawnNet): void {
  const drawn = [...places, ...transitions];
  const shown = new Set([...drawn, ...parts].map(({ id }) => id));
  const names = blamed.filter((id) => shown.has(standIn(id))).map((id) => id.slice(2));
  const hidden = blamed.length - names.length;
  if (hidden > 0) names.push(`${grouped(hidden)} out of the picture`);
  say("blame", names.length > 0 ? `To blame: ${names.join(", ")}` : null);
  for (const id of ["open-all", "close-all"]) byId(id, HTMLButtonElement).hidden = parts.length === 0;
  say("extent", parts.length === 0 && drawn.length < totalNodes ? `${grouped(drawn.length)} of ${grouped(totalNodes)} nodes. The picture follows the cursor and the game.` : null);
}

/** Redraws, and keeps the keyboard in the picture if the node that had it is gone or has fired its last. */
function keepingFocus(draw: () => void): void {
  const before = document.activeElement;
  const [wasInside, wasOnEnabled] = [picture.contains(before), before?.matches(".enabled:focus-visible") ?? false];
  draw();
  if (!document.hasFocus()) return;
  if (wasOnEnabled && !document.activeElement?.matches(".enabled")) {
    // Enter then goes on firing.
    (picture.querySelector<SVGElement>(".next") ?? picture.querySelector<SVGElement>(".enabled") ?? picture).focus({ preventScroll: true });
  } else if (document.activeElement?.matches(":disabled") === true || (wasInside && !picture.contains(document.activeElement))) {
    picture.focus();
  }
}

function showNet(next: DrawnNet, lit: NodeId[], refit: boolean): void {
  net = next;
  keepingFocus(() => {
    drawNet(next);
    drawMarking(game, controls.atFault);
  });
  dragging.redraw();
  describe(next);
  setPressed("layers", next.layout.style === "flow");
  const marked = next.places.filter(({ tokens }) => tokens !== "0").map(({ id }) => id);
  const subject = [lit, next.blamed, marked, nodes().data().map(({ id }) => id)].flatMap(boxesOf).at(0);
  viewport.frame(subject && next.layout.bounds, subject, refit);
  showCursor(lit);
}

function showGame(next: Game | undefined): void {
  game = next;
  keepingFocus(() => {
    controls.show(next, hint());
    drawMarking(next, controls.atFault);
  });
}

/** Where the enabled transitions are. */
function hint(): Hint {
  const [drawn, enabled] = [new Set(nodes().data().map(({ id }) => id)), game?.enabled ?? []];
  if (enabled.some((id) => drawn.has(id))) return "drawn";
  return enabled.some((id) => drawn.has(standIn(id))) ? "boxed" : "beyond";
}

function showToggled(id: NodeId | null): void {
  const node = nodes().data().find((one) => one.id === id);
  const ofGame = [game?.next ? [game.next] : [], game?.enabled ?? [], nodes().data().map((one) => one.id)];
  const subject = node ? (node.extent ?? node.box) : ofGame.flatMap(boxesOf).at(0);
  if (subject) viewport.present(subject);
  showGame(game);
}

function toggle(box: NodeId | null, opens: boolean): void {
  controls.remark(null);
  if (net?.parts.length && !picture.classList.contains("stale")) send({ kind: "toggle", box, opens });
}

function receive(message: ToPage): void {
  switch (message.kind) {
    case "net":
      if (uri !== message.uri || version !== message.version) {
        controls.forgetVerdicts();
        graph.outdate();
      }
      if (uri !== message.uri) {
        showGame(undefined);
        graph.clear();
      }
      ({ uri, version } = message);
      showNet(message.net, message.cursor, message.refit);
      break;
    case "game":
      showGame(message.game);
      if (message.follow !== null) for (const box of boxesOf([message.follow])) viewport.follow(box, boxesOf(placesOf(message.follow)));
      if (message.fired !== null) animateFiring(message.fired);
      break;
    case "states":
      if (uri === message.uri && version === message.version) graph.draw(message.states);
      break;
    case "state":
      graph.light(message.current);
      break;
    case "witnesses":
      controls.offer(message.witnesses);
      break;
    case "cursor":
      showCursor(message.nodes);
      break;
    case "focus":
      nodes().filter(({ id }) => id === message.node).node()?.focus({ preventScroll: true });
      viewport.goTo(boxesOf([message.node]));
      controls.remark(null);
      break;
    case "toggled":
      showToggled(message.box);
      break;
    case "stale":
      say("stale", message.reason);
      picture.classList.toggle("stale", message.reason !== null);
      break;
    case "refused":
      controls.refuse(message.reason);
  }
}

function nodeOf(target: EventTarget | null): NodeId | undefined {
  return target instanceof Element ? target.closest<SVGElement>(".node")?.dataset.id : undefined;
}

/** Goes to the enabled transition after the one that has the keyboard, whether or not it is in the picture. */
function visitEnabled(): void {
  const enabled = game?.enabled ?? [];
  const node = enabled.at((enabled.indexOf(nodeOf(document.activeElement) ?? "") + 1) % enabled.length);
  if (node !== undefined) send({ kind: "visit", node });
}

picture.addEventListener("click", ({ target, altKey, ctrlKey, metaKey }) => {
  const node = nodeOf(target);
  if (node === undefined) return;
  const [piece, edit] = [target as Element, altKey || ctrlKey || metaKey];
  if (piece.closest(".pin")) arrange({ pin: { node, at: null } });
  else if (!edit && piece.closest(".part")) toggle(node, !piece.closest(".open"));
  else if (edit || piece.closest(".place, .name")) send({ kind: "reveal", node, edit });
  // One that is not enabled goes to the server too, which says why not.
  else controls.act({ kind: "fire", transition: node });
});
picture.addEventListener("focusin", ({ target }) => {
  const node = nodeOf(target);
  if (node !== undefined && (target as Element).matches(":focus-visible")) viewport.goTo(boxesOf([node]));
});

for (const [element, view] of [[picture, viewport], [graph.element, graph.viewport]] as const) {
  for (const type of ["pointerdown", "focusin", "wheel"]) element.addEventListener(type, () => (touched = view), { capture: true, passive: true });
}

const buttons: Record<string, () => void> = {
  "zoom-in": () => { touched.scale(1.3); },
  "zoom-out": () => { touched.scale(1 / 1.3); },
  fit: () => { touched.fit(); },
  tidy: () => { arrange({ afresh: "best" }); },
  layers: () => { arrange({ afresh: net?.layout.style === "flow" ? "rings" : "flow" }); },
  "open-all": () => { toggle(null, true); },
  "close-all": () => { toggle(null, false); },
  markings: () => {
    const hadFocus = graph.element.contains(document.activeElement);
    graph.setOpen(!graph.isOpen);
    send({ kind: "showStates", isOpen: graph.isOpen });
    touched = viewport;
    if (hadFocus) picture.focus();
  },
  help: () => { setPressed("help", !byId("keys", HTMLElement).toggleAttribute("hidden")); },
};
for (const [id, run] of Object.entries(buttons)) byId(id, HTMLButtonElement).onclick = run;
bindKeys(() => touched, { n: visitEnabled, u: () => { send({ kind: "undoArrange" }); } });

/** Starts the page with its way to the host, and returns what takes the host's messages. */
export function connect(toHost: (message: FromPage) => void): (message: ToPage) => void {
  send = toHost;
  send({ kind: "ready" });
  return receive;
}
