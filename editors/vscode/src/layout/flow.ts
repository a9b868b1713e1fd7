import type { Viz } from "@viz-js/viz";
import { PLACE_RADIUS, TRANSITION_SIDE } from "./geometry";
import type { Point } from "./geometry";
import { graphviz } from "./graph";
import type { Graph } from "./graph";

/** Beyond this, layers take seconds to compute and cannot be read. */
export const MAX_FLOW_ARCS = 500;

/** Whether the net runs from one start place to one end place, as a workflow does. */
export function hasStartAndEnd({ places, arcs }: Graph): boolean {
  const drained = new Set(arcs.map(([from]) => from));
  const fed = new Set(arcs.map(([, to]) => to));
  const only = (these: Set<number>, those: Set<number>): number =>
    [...these].filter((node) => node < places && !those.has(node)).length;
  return only(drained, fed) === 1 && only(fed, drained) === 1;
}

/** Lays a net out in layers, from the top down. */
export function flow(viz: Viz, graph: Graph): { positions: Point[]; curves: Point[][] } {
  const nodes = Array.from({ length: graph.size }, (_, node) =>
    node < graph.places
      ? { shape: "circle", width: (2 * PLACE_RADIUS + 4) / 72 }
      : { shape: "square", width: (TRANSITION_SIDE + 4) / 72 },
  );
  const options = { nodesep: 0.9, ranksep: 0.42, nslimit: 10, nslimit1: 10 };
  return graphviz(viz, "dot", options, nodes, graph.arcs.map(([from, to]) => [from, to, {}]));
}
