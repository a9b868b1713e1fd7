// The second view: the graph of the markings, in which the game's is lit.

import { select } from "d3-selection";
import type { Route, StateNode, States } from "../protocol";
import { byId, say, setPressed } from "./dom";
import { addRouteParts, drawRoutes, translation, write } from "./shapes";
import type { Groups } from "./shapes";
import { Viewport } from "./viewport";

type State = StateNode & { index: number; run: unknown };

/** States are large, so a closer view would show none of their neighbours. */
const CLOSE_UP = 0.7;
const FATES = { open: "", terminal: ", in a terminal component", dead: ", dead" };

const states = (): Groups<State> => select<Element, unknown>("#states").selectAll(".state");
const steps = (): Groups<Route & { from: number }> => select<Element, unknown>("#steps").selectAll(".step");

export class Graph {
  readonly element = byId("graph", SVGSVGElement);
  readonly viewport = new Viewport(this.element, byId("graph-scene", SVGGElement), CLOSE_UP);
  private readonly pane = byId("graph-pane", HTMLElement);
  private current: number | null = null;
  /** What the graph looks like, so that the same one is not framed anew after each keystroke. */
  private look = "";

  /** `go` gets no run for a state that no run leads to. */
  constructor(go: (run: unknown) => void) {
    this.element.addEventListener("click", ({ target }) => {
      const state = states().filter((_, index, all) => all[index].contains(target as Node)).data().at(0);
      if (state) go(state.run);
    });
    this.element.addEventListener("focusin", () => {
      this.viewport.goTo(states().filter(":focus-visible").data().map(({ box }) => box));
    });
  }

  get isOpen(): boolean {
    return !this.pane.hidden;
  }

  setOpen(isOpen: boolean): void {
    this.pane.hidden = !isOpen;
    setPressed("markings", isOpen);
    this.clear();
  }

  clear(): void {
    this.draw({ summary: "Counting the markings…", note: null, drawing: null, states: [], current: null });
  }

  /** The graph is of an older text, and may be false of this one. */
  outdate(): void {
    this.pane.classList.add("outdated");
  }

  draw({ summary, note, drawing, states: runs, current }: States): void {
    this.pane.classList.remove("outdated");
    say("graph-summary", summary);
    say("graph-note", note);
    const all = drawing?.nodes.map((node, index): State => ({ ...node, index, run: runs[index].run })) ?? [];
    const groups = states()
      .data(all)
      .join((enter) => {
        const added = enter.append("g").attr("role", "button");
        for (const part of ["halo", "shape", "inner"]) added.append("rect").attr("class", part);
        added.append("text");
        added.append("title");
        return added;
      })
      .attr("class", ({ start, fate }) => `state ${fate}${start ? " start" : ""}`)
      .attr("aria-label", ({ name, start, fate }) => `${name}${start ? ", the start" : ""}${FATES[fate]}`)
      .style("transform", ({ box }) => translation(box));
    groups.each(function ({ box, label, fate }) {
      const group = select(this);
      for (const [part, margin] of Object.entries({ halo: 4, shape: 0, inner: -2.5 })) {
        const [width, height] = [box.width + 2 * margin, box.height + 2 * margin];
        group.select(`.${part}`).attr("x", -width / 2).attr("y", -height / 2).attr("width", width).attr("height", height).attr("rx", fate === "dead" ? 0 : 9 + margin);
      }
      group.select("title").text(group.attr("aria-label"));
      group.select<SVGTextElement>("text").each(function () {
        write(this, label, box);
      });
    });
    steps()
      .data(drawing?.arcs ?? [])
      .join((enter) => enter.append("g").attr("class", "step").call(addRouteParts))
      .call(drawRoutes);
    const look = JSON.stringify(drawing?.bounds) + String(all.length);
    this.viewport.frame(drawing?.bounds, all.at(current ?? 0)?.box, look !== this.look);
    this.look = look;
    this.current = null;
    this.light(current);
  }

  light(current: number | null): void {
    const isLit = ({ index }: State): boolean => index === current;
    states()
      .classed("lit", isLit)
      .attr("aria-current", (state) => (isLit(state) ? "true" : null))
      .attr("tabindex", ({ index }) => (index === (current ?? 0) ? 0 : -1));
    steps().classed("lit", ({ from }) => from === current);
    if (current !== this.current) for (const { box } of states().data().filter(isLit)) this.viewport.follow(box, []);
    this.current = current;
  }
}
