// Dragging a node, which pins it.

import type { NodeId, Point } from "../protocol";
import { drawDragged, nodes } from "./picture";
import type { Shown } from "./picture";
import type { Viewport } from "./viewport";

/** In screen pixels: a press that moves less is a click. */
const SLACK = 5;
/** A node that comes this near to another's row or column joins it. */
const SNAP = 6;

function snapped({ id }: Shown, point: Point): Point {
  const others = nodes().data().filter((node) => node.id !== id);
  const snap = (axis: "x" | "y", wanted: number): number =>
    others.map(({ box }) => box[axis]).filter((line) => Math.abs(line - wanted) < SNAP).sort((a, b) => Math.abs(a - wanted) - Math.abs(b - wanted)).at(0) ?? Math.round(wanted);
  return [snap("x", point[0]), snap("y", point[1])];
}

export class Dragging {
  private press?: { node: Shown; event: PointerEvent; grip: Point; at?: Point };
  private swallowsClick = false;

  /** `drop` gets no point where the drag was given up. */
  constructor(
    private readonly picture: SVGSVGElement,
    private readonly viewport: Viewport,
    private readonly drop: (node: NodeId, at?: Point) => void,
  ) {
    picture.addEventListener("pointerdown", this.start);
    window.addEventListener("pointermove", this.move);
    window.addEventListener("pointerup", () => { this.end(true); });
    window.addEventListener("pointercancel", () => { this.end(false); });
    window.addEventListener("keydown", ({ key }) => {
      if (key === "Escape") this.end(false);
    });
    picture.addEventListener("click", (event) => {
      if (this.swallowsClick) event.stopImmediatePropagation();
    }, { capture: true });
  }

  /** Puts the node back under the pointer after the net has been drawn anew. */
  redraw(): void {
    if (this.press?.at) drawDragged(this.press.node, this.press.at);
  }

  private readonly start = (event: PointerEvent): void => {
    this.swallowsClick = false;
    const id = (event.target as Element).closest<SVGElement>(".node")?.dataset.id;
    const node = nodes().data().find((one) => one.id === id);
    // An open part has no one spot: it stands where its closed box does, and pushes the others aside.
    if (!node || node.extent || event.button !== 0 || this.picture.classList.contains("stale")) return;
    const [x, y] = this.viewport.pointAt(event);
    this.press = { node, event, grip: [x - node.box.x, y - node.box.y] };
  };

  private readonly move = (event: PointerEvent): void => {
    const { press } = this;
    if (!press || (!press.at && Math.hypot(event.clientX - press.event.clientX, event.clientY - press.event.clientY) < SLACK)) return;
    if (!press.at) this.picture.setPointerCapture(event.pointerId);
    const [x, y] = this.viewport.pointAt(event);
    press.at = snapped(press.node, [x - press.grip[0], y - press.grip[1]]);
    this.swallowsClick = true;
    this.picture.classList.add("dragging");
    this.redraw();
  };

  private end(isDropped: boolean): void {
    const { press } = this;
    this.press = undefined;
    this.picture.classList.remove("dragging");
    if (press?.at) this.drop(press.node.id, isDropped ? press.at : undefined);
  }
}
