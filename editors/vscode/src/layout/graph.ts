import type { Viz } from "@viz-js/viz";
import type { Net } from "../protocol";
import type { Point } from "./geometry";

/** A net's shape. Nodes are numbered, places first, so that no name ever reaches Graphviz. */
export interface Graph {
  size: number;
  places: number;
  arcs: [from: number, to: number][];
}

export function graphOf(net: Net): Graph {
  const numbers = new Map([...net.places, ...net.transitions].map((node, number) => [node.id, number]));
  const arcs = net.arcs.map(({ place, transition, kind }): [number, number] => {
    const [p, t] = [numbers.get(place), numbers.get(transition)];
    if (p === undefined || t === undefined) throw new Error(`the arc of ${place} and ${transition} lacks an end`);
    return kind === "output" ? [t, p] : [p, t];
  });
  return { size: numbers.size, places: net.places.length, arcs };
}

type Attributes = Record<string, string | number | boolean>;

interface Output {
  objects?: { name: string; pos: string }[];
  edges?: { id: string; pos?: string }[];
}

function point(text: string): Point {
  const [x, y] = text.split(",").map(Number);
  return { x, y: -y };
}

/** Runs a Graphviz engine, and gives the nodes' positions and the edges' curves in the order of the input. */
export function graphviz(
  viz: Viz,
  engine: "dot" | "neato",
  graphAttributes: Attributes,
  nodes: Attributes[],
  edges: [from: number, to: number, attributes: Attributes][],
): { positions: Point[]; curves: Point[][] } {
  const input = {
    graphAttributes,
    nodeAttributes: { label: "", fixedsize: true },
    edgeAttributes: { dir: "none" },
    nodes: nodes.map((attributes, number) => ({ name: String(number), attributes })),
    edges: edges.map(([from, to, attributes], id) => ({
      tail: String(from),
      head: String(to),
      attributes: { ...attributes, id: String(id) },
    })),
  };
  const output = viz.renderJSON(input, { engine, format: "json0" }) as Output;
  const positions: Point[] = [];
  const curves: Point[][] = [];
  for (const node of output.objects ?? []) positions[Number(node.name)] = point(node.pos);
  for (const edge of output.edges ?? []) curves[Number(edge.id)] = edge.pos?.split(" ").map(point) ?? [];
  return { positions, curves };
}
