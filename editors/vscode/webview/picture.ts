import { select } from "d3-selection";
import type { Selection } from "d3-selection";
import type { Layout } from "../src/layout";
import { onCurve, PLACE_RADIUS, TRANSITION_SIDE } from "../src/layout/geometry";
import type { Point } from "../src/layout/geometry";
import type { Label } from "../src/layout/labels";
import type { Arc, Game, Net, NodeId } from "../src/protocol";
import { grouped } from "./dom";
import { dots, numeral } from "./tokens";

export interface Shown {
  id: NodeId;
  name: string;
  at: Point;
  label: Label;
  /** The initial tokens of a place; a transition has none. */
  tokens?: string;
  shared?: boolean;
}

type Curve = Arc & { path: string; middle: Point };
type Groups<T> = Selection<SVGGElement, T, Element, unknown>;

const HALO = 6;
const TRAVEL_MS = 170;

export const nodes = (): Groups<Shown> => select<Element, unknown>("#nodes").selectAll(".node");
const arcs = (): Groups<Curve> => select<Element, unknown>("#arcs").selectAll(".arc");

function addShapes(groups: Groups<Shown>): void {
  const places = groups.filter(({ tokens }) => tokens !== undefined).classed("place", true);
  const transitions = groups.filter(({ tokens }) => tokens === undefined).classed("transition", true);
  for (const [kind, margin] of [["halo", HALO], ["shape", 0]] as const) {
    const half = TRANSITION_SIDE / 2 + margin;
    places.append("circle").attr("class", kind).attr("r", PLACE_RADIUS + margin);
    transitions.append("rect").attr("class", kind).attr("rx", 3 + margin).attr("x", -half).attr("y", -half).attr("width", 2 * half).attr("height", 2 * half);
  }
  places.append("g").attr("class", "tokens").append("text").attr("class", "count");
  transitions.append("path").attr("class", "go").attr("d", "M-4 -6v12l10 -6z");
  groups.append("text").attr("class", "name");
  groups.append("title");
}

/** Updates the picture in place, so that focus survives and nodes glide to their new positions. */
export function drawNet(net: Net, layout: Layout): void {
  const shown = [...net.places, ...net.transitions].map((node, index): Shown => ({ ...node, at: layout.positions[index], label: layout.labels[index] }));
  const blamed = new Set(net.blamed);
  const groups = nodes()
    .data(shown, ({ id }) => id)
    .join((enter) => enter.append("g").attr("class", "node").attr("role", "button").attr("data-id", ({ id }) => id).call(addShapes))
    .style("transform", ({ at }) => `translate(${String(at.x)}px, ${String(at.y)}px)`)
    .classed("shared", ({ shared }) => shared === true)
    .classed("blamed", ({ id }) => blamed.has(id));
  // A label's width is an estimate, so it hangs from the edge that faces its node.
  groups
    .select(".name")
    .text(({ label }) => label.text)
    .style("text-anchor", ({ label }) => ["end", "middle", "start"][Math.sign(label.x) + 1])
    .attr("x", ({ label }) => label.x - (Math.sign(label.x) * label.width) / 2)
    .attr("y", ({ label }) => label.y);

  const curves = net.arcs.map((arc, index): Curve => {
    const [start, ...rest] = layout.curves[index].map(({ x, y }) => `${x.toFixed(1)} ${y.toFixed(1)}`);
    return { ...arc, path: `M${start}C${rest.join(" ")}`, middle: onCurve(layout.curves[index], 0.45) };
  });
  const lines = arcs()
    .data(curves, ({ place, transition, kind }) => JSON.stringify([place, transition, kind]))
    .join((enter) => {
      const added = enter.append("g").attr("class", ({ kind }) => `arc ${kind}`);
      added.append("path");
      added.append("text").attr("class", "weight");
      return added;
    });
  lines.select("path").attr("d", ({ path }) => path);
  lines.select("text").text(({ weight }) => (weight === "1" ? "" : weight)).attr("x", ({ middle }) => middle.x).attr("y", ({ middle }) => middle.y);
}

/** Shows the game's marking, or the initial one where there is no game. */
export function drawMarking(game: Game | undefined): void {
  const enabled = new Set(game?.enabled);
  nodes()
    .classed("enabled", ({ id }) => enabled.has(id))
    .classed("next", ({ id }) => id === game?.next)
    .attr("tabindex", ({ id }) => (enabled.has(id) ? 0 : -1))
    .each(function ({ id, name, tokens }) {
      const group = select(this);
      let description = `Transition ${name}${enabled.has(id) ? ", enabled" : ""}`;
      if (tokens !== undefined) {
        const count = game ? (game.marking[id] ?? "0") : tokens;
        const text = numeral(count);
        description = `Place ${name}, ${grouped(count)} ${count === "1" ? "token" : "tokens"}`;
        group.select(".count").text(text).style("font-size", `${String(Math.min(15, 50 / text.length))}px`);
        const circles = group.select(".tokens").selectAll("circle").data(dots(count)).join("circle");
        circles.attr("class", "token").attr("r", count === "1" ? 5 : 4).attr("cx", ({ x }) => x).attr("cy", ({ y }) => y);
      }
      group.attr("aria-label", description + (group.classed("blamed") ? ", to blame" : ""));
      group.select("title").text(description);
    });
}

export function light(ids: NodeId[]): void {
  const lit = new Set(ids);
  nodes().classed("lit", ({ id }) => lit.has(id));
  arcs().classed("lit", ({ place, transition }) => lit.has(place) || lit.has(transition));
}

/** Sends a dot along each arc of a transition that has just fired. */
export function animateFiring(fired: NodeId): void {
  for (const { transition, kind, path } of arcs().data()) {
    if (transition !== fired || (kind !== "input" && kind !== "output")) continue;
    const dot = select("#travellers").append("circle").attr("class", "traveller").attr("r", 4.5).style("offset-path", `path("${path}")`).style("opacity", 0);
    const frames = { offsetDistance: ["0%", "100%"], opacity: [1, 1] };
    dot.node()?.animate(frames, { duration: TRAVEL_MS, delay: kind === "output" ? TRAVEL_MS : 0 }).addEventListener("finish", () => dot.remove());
  }
}
