// The parts of a net on the page: closed boxes, and the titles and frames of open ones.

import { select } from "d3-selection";
import type { Box, Game, NodeId, Part } from "../protocol";
import { grouped } from "./dom";
import { translation } from "./shapes";
import type { Groups } from "./shapes";
import { numeral } from "./tokens";

const HALO = 4;
/** So many marked places are named in a box's tooltip. */
const MOST_NAMED = 8;

interface Boxed {
  id: NodeId;
  box: Box;
  extent?: Box;
  part?: Part;
}

/** The closed boxes of the picture, by the names of their parts. */
let closed = new Map<string, NodeId>();
let drawn = new Set<NodeId>();

/** What stands for a node in the picture: the node itself, or the closed box that hides it. */
export function standIn(id: NodeId): NodeId {
  if (drawn.has(id)) return id;
  for (let dot = id.indexOf("."); dot >= 0; dot = id.indexOf(".", dot + 1)) {
    const box = closed.get(id.slice(2, dot));
    if (box !== undefined) return box;
  }
  return id;
}

export function addBoxShapes<T>(parts: Groups<T>): void {
  parts.append("rect").attr("class", "halo").attr("rx", 4 + HALO);
  parts.append("rect").attr("class", "shape").attr("rx", 4);
  parts.append("path").attr("class", "sign");
  const badges = parts.append("g").attr("class", "badge");
  badges.append("rect").attr("y", -8).attr("height", 16).attr("rx", 8);
  badges.append("text");
}

export function drawBoxes<T extends Boxed>(all: Groups<T>): void {
  drawn = new Set(all.data().map(({ id }) => id));
  closed = new Map(all.data().flatMap(({ id, part }) => (part && !part.open ? [[part.name, id]] : [])));
  const isOpen = ({ part }: T): boolean => part?.open === true;
  const parts = all.filter(({ part }) => part !== undefined).classed("open", isOpen).attr("aria-expanded", isOpen);
  for (const [kind, margin] of [["halo", HALO], ["shape", 0]] as const) {
    const [across, down] = [({ box }: T): number => box.width / 2 + margin, ({ box }: T): number => box.height / 2 + margin];
    parts.select(`.${kind}`).attr("x", (own) => -across(own)).attr("y", (own) => -down(own)).attr("width", (own) => 2 * across(own)).attr("height", (own) => 2 * down(own));
  }
  parts.select(".sign").attr("d", (own) => `M${String(7 - own.box.width / 2)} 0h9${isOpen(own) ? "" : "m-4.5 -4.5v9"}`);
  parts.select(".badge").style("transform", ({ box }) => translation({ x: box.width / 2 - 4, y: -box.height / 2 }));
  parts.select(".pin").attr("cx", ({ box }) => -box.width / 2).attr("cy", ({ box }) => -box.height / 2);

  select("#frames")
    .selectAll<SVGRectElement, Box & { id: NodeId }>(".frame")
    .data(all.data().flatMap(({ id, extent }) => (extent ? [{ ...extent, id }] : [])), ({ id }) => id)
    .join("rect")
    .attr("class", "frame")
    .attr("data-id", ({ id }) => id)
    .attr("rx", 4)
    .attr("x", ({ x, width }) => x - width / 2)
    .attr("y", ({ y, height }) => y - height / 2)
    .attr("width", ({ width }) => width)
    .attr("height", ({ height }) => height);
}

/** The marked places that each closed box hides. */
export function hiddenTokens(game: Game | undefined): Map<NodeId, [NodeId, string][]> {
  const hidden = new Map<NodeId, [NodeId, string][]>([...closed.values()].map((box) => [box, []]));
  for (const entry of Object.entries(game?.marking ?? {})) hidden.get(standIn(entry[0]))?.push(entry);
  return hidden;
}

/** Puts the number of a box's tokens on its corner, and returns what there is to say of the box. */
export function markBox(element: SVGGElement, { name, module, nodes, open }: Part, marked: [NodeId, string][] = []): string {
  const total = String(marked.reduce((sum, [, count]) => sum + BigInt(count), 0n));
  const text = numeral(total) || total;
  const width = 10 + 6.5 * text.length;
  const badge = select(element).select(".badge").attr("display", total === "0" ? "none" : null);
  badge.select("text").text(text);
  badge.select("rect").attr("x", -width / 2).attr("width", width);

  const named = marked.slice(0, MOST_NAMED).map(([id, count]) => `${id.slice(name.length + 3)} = ${grouped(count)}`);
  if (marked.length > MOST_NAMED) named.push(`${grouped(marked.length - MOST_NAMED)} more marked`);
  return [`Part ${name} of ${module}`, open ? "open" : `${grouped(nodes)} ${nodes === 1 ? "node" : "nodes"}`, ...named].join(", ");
}
