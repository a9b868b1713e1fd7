import { select } from "d3-selection";
import { zoom, zoomIdentity, zoomTransform } from "d3-zoom";
import type { D3ZoomEvent } from "d3-zoom";
import type { Layout } from "../src/layout";
import { distance, PLACE_RADIUS } from "../src/layout/geometry";
import type { Point } from "../src/layout/geometry";
import { byId } from "./dom";

const MARGIN = PLACE_RADIUS + 22;
const MAX_FIT = 1.35;
/** How far from the cursor a neighbourhood is kept in view. More would make it too small to read. */
const NEAR = 420;

/** Pan and zoom. The picture keeps itself in view until the user moves it. */
export class Viewport {
  private readonly element = byId("picture", SVGSVGElement);
  private readonly svg = select(this.element);
  private readonly zoom = zoom<SVGSVGElement, unknown>().scaleExtent([0.03, 5]).clickDistance(4);
  private outline: Point[] = [];
  private moved = false;

  constructor() {
    this.zoom.on("zoom", ({ transform, sourceEvent }: D3ZoomEvent<SVGSVGElement, unknown>) => {
      select("#scene").attr("transform", transform.toString());
      if (sourceEvent) this.moved = true;
    });
    // A double click is two firings.
    this.svg.call(this.zoom).on("dblclick.zoom", null);
    new ResizeObserver(() => {
      if (!this.moved) this.fit();
    }).observe(this.element);
  }

  /** With a centre, only what is near to that is kept in view. */
  frame(layout: Layout, refit: boolean, centre?: Point): void {
    const labelEnds = layout.labels.flatMap(({ x, y, width }, node) =>
      [-1, 1].map((side) => ({ x: layout.positions[node].x + x + side * Math.max(0, width / 2 - PLACE_RADIUS), y: layout.positions[node].y + y / 2 })),
    );
    const wasEmpty = this.outline.length === 0;
    this.outline = [...layout.positions, ...labelEnds, ...layout.curves.flat()].filter((point) => !centre || distance(centre, point) < NEAR);
    if (refit || wasEmpty || (!this.moved && !this.outline.every((point) => this.shows(point)))) this.fit();
  }

  fit(): void {
    this.moved = false;
    const { clientWidth: width, clientHeight: height } = this.element;
    if (this.outline.length === 0 || width === 0 || height === 0) return;
    const [[left, right], [top, bottom]] = (["x", "y"] as const).map((axis) =>
      [Math.min, Math.max].map((pick) => this.outline.map((point) => point[axis]).reduce((a, b) => pick(a, b))),
    );
    const scale = Math.min(MAX_FIT, width / (right - left + 2 * MARGIN), height / (bottom - top + 2 * MARGIN));
    const view = zoomIdentity.translate(width / 2, height / 2).scale(scale).translate(-(left + right) / 2, -(top + bottom) / 2);
    this.zoom.transform(this.svg, view);
  }

  scale(factor: number): void {
    this.moved = true;
    this.zoom.scaleBy(this.svg, factor);
  }

  pan(x: number, y: number): void {
    this.moved = true;
    const { k } = zoomTransform(this.element);
    this.zoom.translateBy(this.svg, x / k, y / k);
  }

  /** Pans to the first of the points, unless one is in view. */
  bringIntoView(points: Point[]): void {
    if (points.length === 0 || points.some((point) => this.shows(point))) return;
    const { x, y } = points[0];
    this.zoom.translateTo(this.svg, x, y);
  }

  private shows({ x, y }: Point): boolean {
    const view = zoomTransform(this.element);
    const [left, top] = view.apply([x, y]);
    const room = PLACE_RADIUS * view.k;
    return left > room && top > room && left < this.element.clientWidth - room && top < this.element.clientHeight - room;
  }
}
