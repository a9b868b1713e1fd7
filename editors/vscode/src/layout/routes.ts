import { between, cheapest, direction, distance, onCurve, PLACE_RADIUS, plus, rotate, sum, times, TRANSITION_SIDE } from "./geometry";
import type { Point } from "./geometry";
import type { Graph } from "./graph";

const BENDS = [0, 24, -24, 48, -48, 80, -80];
const CLEARANCE = PLACE_RADIUS + 7;
const GAP = 2;

/** One cubic curve for each arc: straight, unless it has a twin or a node is in its way. */
export function routes(graph: Graph, positions: Point[]): Point[][] {
  const rim = (node: number, towards: Point): Point => {
    const way = direction(positions[node], towards);
    const reach = node < graph.places ? PLACE_RADIUS : TRANSITION_SIDE / 2 / Math.max(Math.abs(way.x), Math.abs(way.y));
    return plus(positions[node], times(way, reach + GAP));
  };
  const pair = ([from, to]: [number, number]): number => Math.min(from, to) * graph.size + Math.max(from, to);
  const twins = new Map<number, number[]>();
  graph.arcs.forEach((arc, index) => twins.set(pair(arc), [...(twins.get(pair(arc)) ?? []), index]));

  return graph.arcs.map(([from, to], index) => {
    const [a, b] = [positions[from], positions[to]];
    const across = rotate(direction(a, b), from < to ? Math.PI / 2 : -Math.PI / 2);
    const bent = (bend: number): Point[] => {
      const control = plus(between(a, b, 0.5), times(across, bend));
      const [start, end] = [rim(from, control), rim(to, control)];
      return [start, between(start, control, 2 / 3), between(end, control, 2 / 3), end];
    };
    const bundle = twins.get(pair([from, to])) ?? [];
    if (bundle.length > 1) return bent((bundle.indexOf(index) - (bundle.length - 1) / 2) * 32);

    const length = distance(a, b);
    const near = positions.filter((point, node) => node !== from && node !== to && distance(a, point) + distance(point, b) < length + 60);
    if (near.length === 0) return bent(0);
    return cheapest(BENDS.map(bent), (curve) => {
      const points = sampled(curve);
      return sum(near.map((node) => Math.max(0, CLEARANCE - Math.min(...points.map((point) => distance(point, node))))));
    });
  });
}

/** Points along a curve, near enough to each other that no label fits between them. */
export function sampled(curve: Point[]): Point[] {
  const length = sum(curve.slice(1).map((point, index) => distance(curve[index], point)));
  const count = Math.max(2, Math.min(80, Math.ceil(length / 9)));
  return Array.from({ length: count + 1 }, (_, step) => onCurve(curve, step / count));
}
