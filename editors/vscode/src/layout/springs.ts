import { centre, direction, distance, nearestOnSegment, plus, segmentsCross, sum, times } from "./geometry";
import type { Point } from "./geometry";
import type { Graph } from "./graph";

export const ARC_LENGTH = 84;
const NODE_ROOM = 68;
const ARC_ROOM = 36;

/** Two nodes that want to be at some distance. A spring that is not `drawn` only keeps the net's pieces together. */
export interface Spring {
  from: number;
  to: number;
  length: number;
  drawn: boolean;
}

export function springsOf({ size, places, arcs }: Graph): Spring[] {
  const neighbours = Array.from({ length: size }, () => new Set<number>());
  for (const [from, to] of arcs) {
    neighbours[from].add(to);
    neighbours[to].add(from);
  }
  const springs: Spring[] = [];
  neighbours.slice(0, places).forEach((transitions, from) => {
    // Long arcs let a shared resource sit between the processes that use it, without pulling them into a knot.
    const stretch = transitions.size > 3 ? Math.min(4, 1.4 + transitions.size / 10) : 1;
    for (const to of transitions) springs.push({ from, to, length: ARC_LENGTH * stretch, drawn: true });
  });
  const reached = new Set<number>();
  const pieces: number[] = [];
  for (let first = 0; first < size; first++) {
    if (reached.has(first)) continue;
    const piece = new Set([first]);
    for (const node of piece) {
      reached.add(node);
      for (const next of neighbours[node]) piece.add(next);
    }
    if (first > 0) springs.push({ from: pieces[(pieces.length - 1) >> 1], to: first, length: ARC_LENGTH * 1.3, drawn: false });
    pieces.push(first);
  }
  return springs;
}

/** For each node that is too near to another or to a foreign arc, the step that would clear it. */
function crowding(positions: Point[], springs: Spring[]): Point[][] {
  return positions.map((point, node) => {
    const steps: Point[] = [];
    const keepOff = (obstacle: Point, room: number): void => {
      const lack = room - distance(obstacle, point);
      if (lack > 1) steps.push(times(direction(obstacle, point), lack));
    };
    positions.forEach((other, index) => {
      // The offset parts nodes that lie exactly on each other.
      if (index !== node) keepOff(plus(other, { x: (index - node) / 1e3, y: 0 }), NODE_ROOM);
    });
    for (const { from, to, drawn } of springs) {
      if (drawn && from !== node && to !== node) keepOff(nearestOnSegment(point, positions[from], positions[to]), ARC_ROOM);
    }
    return steps;
  });
}

/** Moves the free nodes apart, and off the arcs of others. */
export function makeRoom(start: Point[], springs: Spring[], isFree: (node: number) => boolean = () => true): Point[] {
  let positions = start;
  const rounds = Math.min(30, 5e5 / (start.length * (start.length + springs.length)));
  for (let round = 0; round < rounds; round++) {
    const steps = crowding(positions, springs).map((own, node) => (isFree(node) ? own : []));
    if (steps.every((own) => own.length === 0)) break;
    positions = positions.map((point, node) => plus(point, times(centre(steps[node]), 0.7)));
  }
  return positions;
}

/** How hard a picture is to read, where one crossing counts 1. */
export function clutter(positions: Point[], springs: Spring[]): number {
  const drawn = springs.filter((spring) => spring.drawn);
  let crossings = 0;
  drawn.forEach((a, index) => {
    for (const b of drawn.slice(0, index)) {
      if (segmentsCross(positions[a.from], positions[a.to], positions[b.from], positions[b.to])) crossings++;
    }
  });
  const overlap = crowding(positions, springs).flatMap((steps) => steps.map(({ x, y }) => Math.hypot(x, y) / 15));
  const strain = drawn.map(({ from, to, length }) => Math.log((1 + distance(positions[from], positions[to])) / length) ** 2);
  return crossings + sum(overlap) + sum(strain);
}
