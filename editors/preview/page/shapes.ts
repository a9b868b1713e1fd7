// Turns the server's boxes, curves and labels into SVG.

import { select } from "d3-selection";
import type { Selection } from "d3-selection";
import type { Box, Label, Point, Route } from "../protocol";

export type Groups<T> = Selection<SVGGElement, T, Element, unknown>;

const LINE_HEIGHT = 15;

export function path([start, ...rest]: Point[]): string {
  return `M${start.join(" ")}C${rest.flat().join(" ")}`;
}

export function translation({ x, y }: { x: number; y: number }): string {
  return `translate(${String(x)}px, ${String(y)}px)`;
}

export function union(boxes: Box[]): Box {
  const [[left, right], [top, bottom]] = ([["x", "width"], ["y", "height"]] as const).map(([axis, size]) => [
    Math.min(...boxes.map((box) => box[axis] - box[size] / 2)),
    Math.max(...boxes.map((box) => box[axis] + box[size] / 2)),
  ]);
  return { x: (left + right) / 2, y: (top + bottom) / 2, width: right - left, height: bottom - top };
}

const ruler = document.createElement("canvas").getContext("2d");
if (ruler) ruler.font = `13px ${getComputedStyle(document.body).getPropertyValue("--lettering")}`;

/** The layout measures text as Helvetica. Where that is missing, a wider font is squeezed into the room that it left. */
function squeezed(line: string, room: number): number | null {
  return ruler && ruler.measureText(line).width > room + 1 ? room : null;
}

/** Fills a text element whose coordinates start at an origin. */
export function write(element: SVGTextElement, label: Label | null, origin = { x: 0, y: 0 }): void {
  const text = select(element);
  const spans = text.selectAll("tspan").data(label?.lines ?? []).join("tspan");
  if (!label) return;
  const { box, anchor, lines } = label;
  text.style("text-anchor", anchor);
  spans
    .text((line) => line)
    .attr("x", box.x - origin.x + { start: -0.5, middle: 0, end: 0.5 }[anchor] * box.width)
    .attr("y", (_, index) => box.y - origin.y + (index - (lines.length - 1) / 2) * LINE_HEIGHT)
    .attr("textLength", (line) => squeezed(line, box.width))
    .attr("lengthAdjust", "spacingAndGlyphs");
}

export function addRouteParts<T>(arcs: Groups<T>): void {
  arcs.append("path").attr("class", "line");
  arcs.append("path").attr("class", "leader");
  arcs.append("text").attr("class", "weight");
}

export function drawRoutes<T extends Route>(arcs: Groups<T>): void {
  arcs.select(".line").attr("d", ({ curve }) => path(curve));
  arcs.select(".leader").attr("d", ({ label }) => (label?.leader ? `M${label.leader.join(" ")}L${String(label.box.x)} ${String(label.box.y)}` : null));
  arcs.select<SVGTextElement>(".weight").each(function ({ label }) {
    write(this, label);
  });
}
