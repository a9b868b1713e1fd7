import type { Viz } from "@viz-js/viz";
import { centre, cheapest, cross, distance, dot, minus, plus, rotate, sum, times } from "./geometry";
import type { Point } from "./geometry";
import { graphviz } from "./graph";
import type { Graph } from "./graph";
import { ARC_LENGTH, clutter, makeRoom, springsOf } from "./springs";
import type { Spring } from "./springs";

/** Where each node was in the last picture, if it was in it. */
export type Before = (Point | undefined)[];

const INCH = 72;
/** In crossings: the least that a new arrangement must gain. */
const COST_OF_MOVING = 2.5;

/** Lays a net out by stress, so that its cycles become rings. Nodes stay put unless moving them is clearly better. */
export function organic(viz: Viz, graph: Graph, before: Before): Point[] {
  const springs = springsOf(graph);
  if (springs.length === 0) return Array.from({ length: graph.size }, (_, node) => before[node] ?? { x: 0, y: 0 });
  const edges = springs.map(({ from, to, length }): [number, number, { len: number }] => [from, to, { len: length / INCH }]);
  const neato = (options: Record<string, string | number>, start: Point[] = []): Point[] => {
    const nodes = before.map((_, node): Record<string, string> => {
      const point = start.at(node);
      return point ? { pos: [point.x / INCH, -point.y / INCH].join() } : {};
    });
    return makeRoom(graphviz(viz, "neato", { splines: "", ...options }, nodes, edges).positions, springs);
  };

  const tries = Math.max(1, Math.min(12, Math.floor(500 / springs.length)));
  const fresh = (): Point[] => {
    const pictures = Array.from({ length: tries }, (_, seed) => neato({ mode: "sgd", start: seed + 1 }));
    return cheapest(pictures, (picture) => clutter(picture, springs));
  };
  const kept = before.filter((point) => point !== undefined).length;
  if (kept === 0) return upright(fresh());

  const pinned = makeRoom(withNewNodes(before, springs), springs, (node) => before[node] === undefined);
  if (clutter(pinned, springs) <= COST_OF_MOVING) return pinned;
  const options = [pinned, aligned(neato({ mode: "major" }, pinned), before), aligned(fresh(), before)];
  return cheapest(options, (picture) => {
    const moved = sum(before.map((point, node) => (point ? distance(point, picture[node]) : 0)));
    return clutter(picture, springs) + (moved > 0 ? COST_OF_MOVING + (3 * moved) / kept / ARC_LENGTH : 0);
  });
}

/** Puts each new node on the best of some spots around the neighbours that it already has. */
function withNewNodes(before: Before, springs: Spring[]): Point[] {
  const positions = [...before];
  for (let missing = true; missing; ) {
    missing = false;
    positions.forEach((point, node) => {
      if (point) return;
      const anchors = springs.flatMap(({ from, to, length }) => {
        const other = from === node ? positions[to] : to === node ? positions[from] : undefined;
        return other ? [{ other, length }] : [];
      });
      if (anchors.length === 0) {
        missing = true;
        return;
      }
      const middle = centre(anchors.map(({ other }) => other));
      const spots = Array.from({ length: 36 }, (_, turn) =>
        plus(middle, rotate({ x: 0, y: anchors[0].length * (1.5 - (turn % 3) / 2) }, (turn * Math.PI) / 18)),
      );
      positions[node] = cheapest([middle, ...spots], (spot) => {
        const strain = anchors.map(({ other, length }) => (distance(other, spot) / length - 1) ** 2);
        const nearness = positions.map((other) => (other ? (ARC_LENGTH / 2 / (1 + distance(other, spot))) ** 2 : 0));
        return sum(strain) + sum(nearness);
      });
    });
  }
  return positions.filter((point) => point !== undefined);
}

/** Turns, mirrors and shifts a picture to lie as near as it can to the last one. */
function aligned(picture: Point[], before: Before): Point[] {
  const kept = before.flatMap((old, node) => (old ? [{ old, node }] : []));
  const target = centre(kept.map(({ old }) => old));
  const options = [picture, picture.map(({ x, y }) => ({ x: -x, y }))].map((points) => {
    const source = centre(kept.map(({ node }) => points[node]));
    const total = (product: typeof dot): number =>
      sum(kept.map(({ old, node }) => product(minus(points[node], source), minus(old, target))));
    const angle = Math.atan2(total(cross), total(dot));
    return points.map((point) => plus(target, rotate(minus(point, source), angle)));
  });
  return cheapest(options, (points) => sum(kept.map(({ old, node }) => distance(old, points[node]))));
}

/** Stands a picture on end, to suit a pane beside the text, with the first node in its upper half. */
function upright(picture: Point[]): Point[] {
  const middle = centre(picture);
  const points = picture.map((point) => minus(point, middle));
  const axis = Math.atan2(2 * sum(points.map(({ x, y }) => x * y)), sum(points.map(({ x, y }) => x * x - y * y))) / 2;
  const turned = points.map((point) => rotate(point, Math.PI / 2 - axis));
  return turned[0].y > 0 ? turned.map((point) => times(point, -1)) : turned;
}
