import type { Viz } from "@viz-js/viz";
import type { Net, NodeId } from "../protocol";
import { flow, hasStartAndEnd, MAX_FLOW_ARCS } from "./flow";
import type { Point } from "./geometry";
import { graphOf } from "./graph";
import type { Graph } from "./graph";
import { labels } from "./labels";
import type { Label } from "./labels";
import { organic } from "./organic";
import { routes } from "./routes";

export type Style = "organic" | "flow";

/** Where everything goes. Nodes are in the net's order, places first, and so are the arcs' curves. */
export interface Layout {
  style: Style;
  graph: Graph;
  ids: NodeId[];
  positions: Point[];
  labels: Label[];
  curves: Point[][];
}

export interface Job {
  net: Net;
  /** Left out, it is the last layout's, or else the one that suits the net. */
  style?: Style;
  /** The picture to stay near to. */
  last?: Layout;
}

export function layOut(viz: Viz, { net, style: wanted, last }: Job): Layout {
  const graph = graphOf(net);
  const nodes = [...net.places, ...net.transitions];
  const ids = nodes.map(({ id }) => id);
  const suited = hasStartAndEnd(graph) && nodes.length === net.totalNodes ? "flow" : "organic";
  const style = graph.arcs.length > MAX_FLOW_ARCS ? "organic" : (wanted ?? last?.style ?? suited);

  const arrange = (): Pick<Layout, "positions" | "curves"> => {
    if (graph.size === 0) return { positions: [], curves: [] };
    // New names, tokens or weights move nothing.
    if (last?.style === style && JSON.stringify(last.graph) === JSON.stringify(graph)) return last;
    if (style === "flow") return flow(viz, graph);
    const before = new Map(last?.style === style ? last.ids.map((id, node) => [id, last.positions[node]]) : []);
    const positions = organic(viz, graph, ids.map((id) => before.get(id)));
    return { positions, curves: routes(graph, positions) };
  };
  const { positions, curves } = arrange();
  const names = nodes.map(({ name }) => name);
  return { style, graph, ids, positions, curves, labels: labels(names, graph.places, positions, curves) };
}
