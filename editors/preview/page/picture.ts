// The net on the page.

import { select } from "d3-selection";
import type { Box, DrawnNet, Game, Layout, Link, NodeId, Part, Point, Route } from "../protocol";
import { addBoxShapes, drawBoxes, hiddenTokens, markBox, standIn } from "./boxes";
import { grouped } from "./dom";
import { addRouteParts, drawRoutes, path, translation, union, write } from "./shapes";
import type { Groups } from "./shapes";
import { dots, numeral } from "./tokens";

export type Shown = Layout["nodes"][number] & {
  id: NodeId;
  name: string;
  /** The initial tokens of a place; a transition has none. */
  tokens?: string;
  shared?: boolean;
  /** A transition's label. The layout's `label` is the name as it is drawn. */
  action?: string;
  part?: Part;
};

/** An arc of the net, or a link that stands for several. */
type Line = Route & Omit<Link, "kind"> & { kind: string };

const HALO = 4;
const TRAVEL_MS = 170;

export const nodes = (): Groups<Shown> => select<Element, unknown>("#nodes").selectAll(".node");
const arcs = (): Groups<Line> => select<Element, unknown>("#arcs").selectAll(".arc");

function addShapes(groups: Groups<Shown>): void {
  const places = groups.filter(({ tokens }) => tokens !== undefined).classed("place", true);
  const transitions = groups.filter(({ tokens, part }) => tokens === undefined && !part).classed("transition", true);
  addBoxShapes(groups.filter(({ part }) => part !== undefined).classed("part", true));
  for (const [kind, margin] of [["halo", HALO], ["shape", 0]] as const) {
    const half = ({ box }: Shown): number => box.width / 2 + margin;
    places.append("circle").attr("class", kind).attr("r", half);
    const squares = transitions.append("rect").attr("class", kind).attr("rx", 2 + margin);
    for (const [name, factor] of Object.entries({ x: -1, y: -1, width: 2, height: 2 })) squares.attr(name, (node) => factor * half(node));
  }
  places.append("g").attr("class", "tokens").append("text").attr("class", "count");
  transitions.append("path").attr("class", "go").attr("d", "M-4 -6v12l10 -6z");
  groups.append("text").attr("class", "name");
  groups.append("title");
  groups.append("circle").attr("class", "pin").attr("cx", -13).attr("cy", -13).attr("r", 3.5).append("title").text("Pinned. Click here to set it free (X)");
}

/** Gives a class to these nodes, or to the boxes that hide them, and takes it from all others. */
function classify(groups: Groups<Shown>, name: string, ids: NodeId[]): void {
  const chosen = new Set(ids.map(standIn));
  groups.classed(name, ({ id }) => chosen.has(id));
}

/** Updates the picture in place, so that focus survives and nodes glide to their new positions. */
export function drawNet({ places, transitions, parts, arcs: plain, links, blamed, layout }: DrawnNet): void {
  const all = [...places, ...transitions.map((node) => ({ ...node, action: node.label })), ...parts.map((part) => ({ id: part.id, name: part.name, part }))];
  const shown = all.map((node, index): Shown => ({ ...node, ...layout.nodes[index] }));
  nodes()
    .data(shown, ({ id }) => id)
    .join((enter) => enter.append("g").attr("class", "node").attr("role", "button").attr("data-id", ({ id }) => id).call(addShapes))
    .classed("shared", ({ shared }) => shared === true)
    .classed("pinned", ({ pinned }) => pinned)
    .classed("cut", ({ hiddenArcs }) => hiddenArcs > 0)
    .classed("silent", ({ action }) => action === "")
    .call(drawBoxes)
    .call(classify, "blamed", blamed)
    .style("transform", ({ box }) => translation(box))
    .select<SVGTextElement>(".name")
    .each(function ({ label, box }) {
      write(this, label, box);
    });
  const directed = plain.map(({ place, transition, kind }) => (kind === "output" ? { from: transition, to: place, kind } : { from: place, to: transition, kind }));
  arcs()
    .data([...directed, ...links].map((line, index): Line => ({ ...layout.arcs[index], ...line })), ({ from, to, kind }) => JSON.stringify([from, to, kind]))
    .join((enter) => enter.append("g").attr("class", ({ kind }) => `arc ${kind}`).call(addRouteParts))
    .call(drawRoutes);
}

/** Shows a node elsewhere while it is dragged, with its arcs stretched. The server routes them once it is dropped. */
export function drawDragged({ id, box }: Shown, [x, y]: Point): void {
  nodes().filter((node) => node.id === id).style("transform", translation({ x, y }));
  const own = arcs().filter(({ from, to }) => from === id || to === id);
  own.select(".line").attr("d", ({ curve, from }) => {
    const pull = (index: number): number => (from === id ? curve.length - 1 - index : index) / (curve.length - 1);
    return path(curve.map((point, index) => [point[0] + (x - box.x) * pull(index), point[1] + (y - box.y) * pull(index)]));
  });
  own.select(".weight").text("");
}

/** Shows the game's marking, or the initial one where there is no game. */
export function drawMarking(game: Game | undefined, atFault: NodeId[]): void {
  const hidden = hiddenTokens(game);
  nodes()
    .call(classify, "enabled", game?.enabled ?? [])
    .call(classify, "repeated", game?.repeat?.transitions ?? [])
    .call(classify, "at-fault", atFault)
    .call(classify, "next", game?.next ? [game.next] : [])
    .each(function ({ id, name, tokens, action, part, pinned, hiddenArcs }) {
      const group = select(this);
      const isEnabled = group.classed("enabled");
      group.attr("tabindex", isEnabled ? 0 : -1);
      const facts = [`Transition ${name}`, isEnabled && (part ? "something in it can fire" : "enabled"), group.classed("repeated") && "repeats"];
      if (action !== undefined && action !== name) facts.splice(1, 0, action === "" ? "silent" : `labelled ${action}`);
      if (part) facts[0] = markBox(this, part, hidden.get(id));
      if (tokens !== undefined) {
        const count = game ? (game.marking[id] ?? "0") : tokens;
        const text = numeral(count);
        facts[0] = `Place ${name}, ${grouped(count)} ${count === "1" ? "token" : "tokens"}`;
        group.select(".count").text(text).style("font-size", `${String(Math.min(14, 48 / text.length))}px`);
        const circles = group.select(".tokens").selectAll("circle").data(dots(count)).join("circle");
        circles.attr("class", "token").attr("r", count === "1" ? 4.5 : 3.6).attr("cx", ([x]) => x).attr("cy", ([, y]) => y);
      }
      facts.push(hiddenArcs > 0 && `${grouped(hiddenArcs)} of its arcs out of the picture`, pinned && "pinned", group.classed("blamed") && "to blame");
      const description = facts.filter(Boolean).join(", ");
      group.attr("aria-label", description).select("title").text(description);
    });
}

export function light(ids: NodeId[]): void {
  const lit = new Set(ids.map(standIn));
  nodes().classed("lit", ({ id }) => lit.has(id));
  arcs().classed("lit", ({ from, to }) => lit.has(from) || lit.has(to));
}

/** The room that each of the nodes takes with its name, or the box that hides it. Those that are not in the picture are left out. */
export function boxesOf(ids: NodeId[]): Box[] {
  const wanted = new Set(ids.map(standIn));
  return nodes().data().filter(({ id }) => wanted.has(id)).map(({ box, label }) => union([box, label.box]));
}

export function placesOf(id: NodeId): NodeId[] {
  return arcs().data().flatMap(({ from, to }) => (from === id ? [to] : to === id ? [from] : []));
}

/** Sends a dot along each arc of a transition that has just fired. */
export function animateFiring(fired: NodeId): void {
  for (const { from, to, kind, curve } of arcs().data()) {
    if ((from !== fired && to !== fired) || kind === "test" || kind === "inhibitor") continue;
    const dot = select("#travellers").append("circle").attr("class", "traveller").attr("r", 4.5).style("offset-path", `path("${path(curve)}")`).style("opacity", 0);
    const frames = { offsetDistance: ["0%", "100%"], opacity: [1, 1] };
    dot.node()?.animate(frames, { duration: TRAVEL_MS, delay: from === fired ? TRAVEL_MS : 0 }).addEventListener("finish", () => dot.remove());
  }
}
