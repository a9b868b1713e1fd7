// The net on the page.

import { select } from "d3-selection";
import type { Arc, Box, DrawnNet, Game, Layout, NodeId, Point, Route } from "../src/protocol";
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
};

const HALO = 4;
const TRAVEL_MS = 170;

export const nodes = (): Groups<Shown> => select<Element, unknown>("#nodes").selectAll(".node");
const arcs = (): Groups<Arc & Route> => select<Element, unknown>("#arcs").selectAll(".arc");

function addShapes(groups: Groups<Shown>): void {
  const places = groups.filter(({ tokens }) => tokens !== undefined).classed("place", true);
  const transitions = groups.filter(({ tokens }) => tokens === undefined).classed("transition", true);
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

/** Updates the picture in place, so that focus survives and nodes glide to their new positions. */
export function drawNet({ places, transitions, arcs: links, blamed, layout }: DrawnNet): void {
  const shown = [...places, ...transitions].map((node, index): Shown => ({ ...node, ...layout.nodes[index] }));
  nodes()
    .data(shown, ({ id }) => id)
    .join((enter) => enter.append("g").attr("class", "node").attr("role", "button").attr("data-id", ({ id }) => id).call(addShapes))
    .classed("shared", ({ shared }) => shared === true)
    .classed("pinned", ({ pinned }) => pinned)
    .classed("cut", ({ hiddenArcs }) => hiddenArcs > 0)
    .classed("blamed", ({ id }) => blamed.includes(id))
    .style("transform", ({ box }) => translation(box))
    .select<SVGTextElement>(".name")
    .each(function ({ label, box }) {
      write(this, label, box);
    });
  arcs()
    .data(links.map((arc, index) => ({ ...arc, ...layout.arcs[index] })), ({ place, transition, kind }) => JSON.stringify([place, transition, kind]))
    .join((enter) => enter.append("g").attr("class", ({ kind }) => `arc ${kind}`).call(addRouteParts))
    .call(drawRoutes);
}

/** Shows a node elsewhere while it is dragged, with its arcs stretched. The server routes them once it is dropped. */
export function drawDragged({ id, box }: Shown, [x, y]: Point): void {
  nodes().filter((node) => node.id === id).style("transform", translation({ x, y }));
  const own = arcs().filter(({ place, transition }) => place === id || transition === id);
  own.select(".line").attr("d", ({ curve, kind, transition }) => {
    const startsHere = (kind === "output") === (transition === id);
    const pull = (index: number): number => (startsHere ? curve.length - 1 - index : index) / (curve.length - 1);
    return path(curve.map((point, index) => [point[0] + (x - box.x) * pull(index), point[1] + (y - box.y) * pull(index)]));
  });
  own.select(".weight").text("");
}

/** Shows the game's marking, or the initial one where there is no game. */
export function drawMarking(game: Game | undefined, atFault: NodeId[]): void {
  const [enabled, repeated, faulty] = [new Set(game?.enabled), new Set(game?.repeat?.transitions), new Set(atFault)];
  nodes()
    .classed("enabled", ({ id }) => enabled.has(id))
    .classed("repeated", ({ id }) => repeated.has(id))
    .classed("at-fault", ({ id }) => faulty.has(id))
    .classed("next", ({ id }) => id === game?.next)
    .attr("tabindex", ({ id }) => (enabled.has(id) ? 0 : -1))
    .each(function ({ id, name, tokens, pinned, hiddenArcs }) {
      const group = select(this);
      const facts = [`Transition ${name}`, enabled.has(id) && "enabled", repeated.has(id) && "repeats"];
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
  const lit = new Set(ids);
  nodes().classed("lit", ({ id }) => lit.has(id));
  arcs().classed("lit", ({ place, transition }) => lit.has(place) || lit.has(transition));
}

/** The room that each of the nodes takes with its name. Those that are not in the picture are left out. */
export function boxesOf(ids: NodeId[]): Box[] {
  const wanted = new Set(ids);
  return nodes().data().filter(({ id }) => wanted.has(id)).map(({ box, label }) => union([box, label.box]));
}

export function placesOf(id: NodeId): NodeId[] {
  return arcs().data().filter(({ transition }) => transition === id).map(({ place }) => place);
}

/** Sends a dot along each arc of a transition that has just fired. */
export function animateFiring(fired: NodeId): void {
  for (const { transition, kind, curve } of arcs().data()) {
    if (transition !== fired || (kind !== "input" && kind !== "output")) continue;
    const dot = select("#travellers").append("circle").attr("class", "traveller").attr("r", 4.5).style("offset-path", `path("${path(curve)}")`).style("opacity", 0);
    const frames = { offsetDistance: ["0%", "100%"], opacity: [1, 1] };
    dot.node()?.animate(frames, { duration: TRAVEL_MS, delay: kind === "output" ? TRAVEL_MS : 0 }).addEventListener("finish", () => dot.remove());
  }
}
