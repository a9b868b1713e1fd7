export interface Point {
  x: number;
  y: number;
}

export const PLACE_RADIUS = 19;
export const TRANSITION_SIDE = 28;

export const plus = (a: Point, b: Point): Point => ({ x: a.x + b.x, y: a.y + b.y });
export const minus = (a: Point, b: Point): Point => ({ x: a.x - b.x, y: a.y - b.y });
export const times = (a: Point, factor: number): Point => ({ x: a.x * factor, y: a.y * factor });
export const dot = (a: Point, b: Point): number => a.x * b.x + a.y * b.y;
export const cross = (a: Point, b: Point): number => a.x * b.y - a.y * b.x;
export const distance = (a: Point, b: Point): number => Math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2);
export const between = (a: Point, b: Point, part: number): Point => plus(a, times(minus(b, a), part));
export const sum = (values: number[]): number => values.reduce((a, b) => a + b, 0);

export function centre(points: Point[]): Point {
  return times(points.reduce(plus, { x: 0, y: 0 }), 1 / Math.max(1, points.length));
}

/** The unit vector from one point to another, or any unit vector where they coincide. */
export function direction(from: Point, to: Point): Point {
  const length = distance(from, to);
  return length === 0 ? { x: 1, y: 0 } : times(minus(to, from), 1 / length);
}

export function rotate({ x, y }: Point, angle: number): Point {
  return { x: x * Math.cos(angle) - y * Math.sin(angle), y: x * Math.sin(angle) + y * Math.cos(angle) };
}

export function nearestOnSegment(point: Point, from: Point, to: Point): Point {
  const along = minus(to, from);
  return between(from, to, Math.min(1, Math.max(0, dot(minus(point, from), along) / (dot(along, along) || 1))));
}

export function segmentsCross(a: Point, b: Point, c: Point, d: Point): boolean {
  const side = (from: Point, to: Point, point: Point): number =>
    (to.x - from.x) * (point.y - from.y) - (to.y - from.y) * (point.x - from.x);
  return side(a, b, c) * side(a, b, d) < 0 && side(c, d, a) * side(c, d, b) < 0;
}

/** A point on a chain of cubic Bézier curves, for a part from 0 to 1. */
export function onCurve(curve: Point[], part: number): Point {
  const pieces = (curve.length - 1) / 3;
  const piece = Math.min(pieces - 1, Math.floor(part * pieces));
  let points = curve.slice(piece * 3, piece * 3 + 4);
  while (points.length > 1) {
    const outer = points;
    points = outer.slice(1).map((point, index) => between(outer[index], point, part * pieces - piece));
  }
  return points[0];
}

/** The first of the cheapest options. */
export function cheapest<T>(options: T[], cost: (option: T) => number): T {
  const costs = options.map(cost);
  return options[costs.indexOf(Math.min(...costs))];
}
