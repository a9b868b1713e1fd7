import { select } from "d3-selection";
import { zoom, zoomIdentity, zoomTransform } from "d3-zoom";
import type { D3ZoomEvent } from "d3-zoom";
import type { Box, Point } from "../protocol";
import { union } from "./shapes";

/** In screen pixels: kept free at each edge, and on the right for the buttons. */
const MARGIN = 10;
const BUTTONS = 26;
const MAX_FIT = 1.4;
/** The scale below which names cannot be read, and the one that going to a node zooms to. Names are 13 px high at 1. */
const LEGIBLE = 0.62;
const READABLE = 0.95;

/**
 * Pan and zoom. The whole picture is kept in view for as long as it can be read and the user has not moved it.
 * Otherwise the view goes to the nodes that matter.
 */
export class Viewport {
  private readonly svg;
  private readonly zoom = zoom<SVGSVGElement, unknown>().scaleExtent([0.02, 5]).clickDistance(4);
  private bounds?: Box;
  /** What was last brought into view. */
  private subject?: Box;
  /** Whether the user chose this view, by panning and zooming or by asking for the whole picture. */
  private choice?: "free" | "whole";

  constructor(
    private readonly element: SVGSVGElement,
    scene: SVGGElement,
    private readonly readable = READABLE,
  ) {
    this.svg = select(element);
    this.zoom.on("zoom", ({ transform, sourceEvent }: D3ZoomEvent<SVGSVGElement, unknown>) => {
      scene.classList.toggle("glides", !sourceEvent);
      scene.setAttribute("transform", transform.toString());
      if (sourceEvent) this.choice = "free";
    });
    // A drag that starts on a node moves that node, and a double click is two firings.
    this.zoom.filter(({ type, button, target }: MouseEvent) => type === "wheel" || (!button && !(target as Element).closest(".node")));
    this.svg.call(this.zoom).on("dblclick.zoom", null);
    new ResizeObserver(() => {
      if (this.choice !== "free") this.settle();
    }).observe(element);
  }

  /** Takes the bounds of a new picture, and what to show of it if it is too large to read. */
  frame(bounds: Box | undefined, subject: Box | undefined, refit: boolean): void {
    const isNew = refit || !this.bounds;
    this.bounds = bounds;
    if (isNew) [this.choice, this.subject] = [undefined, subject];
    if (!bounds) return;
    const wholeScale = this.scaleFor(bounds);
    const isWhole = this.choice === "whole" || (this.choice === undefined && wholeScale >= LEGIBLE);
    if (isNew || (isWhole && (!this.shows(bounds, 1) || this.view.k < wholeScale * 0.7))) this.settle();
    else if (subject && !this.meets(bounds)) this.goTo([subject]);
  }

  fit(): void {
    this.choice = "whole";
    this.settle();
  }

  scale(factor: number): void {
    this.choice = "free";
    this.zoom.scaleBy(this.svg, factor);
  }

  pan(x: number, y: number): void {
    this.choice = "free";
    this.zoom.translateBy(this.svg, x / this.view.k, y / this.view.k);
  }

  /** Shows one of the boxes, large enough to read. */
  goTo(boxes: Box[]): void {
    const inView = boxes.find((box) => this.shows(box));
    const box = inView ?? boxes.at(0);
    if (!box) return;
    this.subject = box;
    if (this.view.k < LEGIBLE) this.choice = undefined;
    if (this.view.k < LEGIBLE || !inView) this.centre(box, this.view.k < LEGIBLE ? this.readable : this.view.k);
  }

  /** Shows a box, with as much of its surroundings as can be read. A view of the whole picture stays. */
  follow(box: Box, surroundings: Box[]): void {
    const all = union([box, ...surroundings]);
    const least = this.choice === "free" ? this.view.k : Math.min(this.view.k, LEGIBLE);
    this.subject = this.scaleFor(all) >= least ? all : box;
    if (!this.shows(this.subject)) this.centre(this.subject, Math.min(this.choice === "free" ? this.view.k : this.readable, this.scaleFor(this.subject)));
  }

  /** Shows as much of a box as can be read, with the whole picture if that can. A view that the user chose stays if it will do. */
  present(box: Box): void {
    this.subject = box;
    if (this.choice !== undefined && this.shows(box) && this.view.k >= LEGIBLE) return;
    this.choice = undefined;
    this.settle();
  }

  /** The point of the picture under the pointer. */
  pointAt({ clientX, clientY }: MouseEvent): Point {
    const { left, top } = this.element.getBoundingClientRect();
    return this.view.invert([clientX - left, clientY - top]);
  }

  private get view(): ReturnType<typeof zoomTransform> {
    return zoomTransform(this.element);
  }

  private get room(): Point {
    return [this.element.clientWidth - BUTTONS, this.element.clientHeight];
  }

  private scaleFor({ width, height }: Box): number {
    const [across, down] = this.room;
    return Math.max(0.001, Math.min(MAX_FIT, (across - 2 * MARGIN) / width, (down - 2 * MARGIN) / height));
  }

  private settle(): void {
    const { bounds } = this;
    if (!bounds || this.element.clientHeight === 0) return;
    const scale = this.scaleFor(bounds);
    if (this.choice === "whole" || scale >= LEGIBLE) this.centre(bounds, scale);
    else this.centre(this.subject ?? bounds, Math.max(LEGIBLE, Math.min(this.readable, this.scaleFor(this.subject ?? bounds))));
  }

  /** Puts a box in the middle, or as near to that as leaves no needless blank beyond the picture's edge. */
  private centre(box: Box, scale: number): void {
    const [across, down] = this.room;
    const bounds = this.bounds ?? box;
    const within = (wanted: number, middle: number, size: number, room: number): number => {
      const play = Math.max(0, (size - (room - 2 * MARGIN) / scale) / 2);
      return Math.max(middle - play, Math.min(middle + play, wanted));
    };
    const [x, y] = [within(box.x, bounds.x, bounds.width, across), within(box.y, bounds.y, bounds.height, down)];
    this.zoom.transform(this.svg, zoomIdentity.translate(across / 2, down / 2).scale(scale).translate(-x, -y));
  }

  private onScreen({ x, y, width, height }: Box): [Point, Point] {
    return [this.view.apply([x - width / 2, y - height / 2]), this.view.apply([x + width / 2, y + height / 2])];
  }

  private shows(box: Box, margin = MARGIN / 2): boolean {
    const [[left, top], [right, bottom]] = this.onScreen(box);
    return left >= margin && top >= margin && right <= this.room[0] - margin && bottom <= this.room[1] - margin;
  }

  private meets(box: Box): boolean {
    const [[left, top], [right, bottom]] = this.onScreen(box);
    return right > 0 && bottom > 0 && left < this.room[0] && top < this.room[1];
  }
}
