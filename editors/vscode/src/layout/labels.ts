import { centre, cheapest, direction, distance, dot, PLACE_RADIUS, sum, TRANSITION_SIDE } from "./geometry";
import type { Point } from "./geometry";
import { sampled } from "./routes";

/** A node's name, with its centre relative to the node's. */
export interface Label extends Point {
  text: string;
  width: number;
}

const MAX_LETTERS = 26;
export const LABEL_HEIGHT = 16;
const SIDES = [[1, 0], [-1, 0], [0, -1], [0, 1], [1, -1], [-1, -1], [1, 1], [-1, 1]] as const;

function shortened(name: string): { text: string; width: number } {
  let letters = Array.from(new Intl.Segmenter().segment(name), ({ segment }) => segment);
  // The end stays, since an index or a number there is often all that tells two names apart.
  if (letters.length > MAX_LETTERS) letters = [...letters.slice(0, MAX_LETTERS - 9), "…", ...letters.slice(-8)];
  const width = (letter: string): number =>
    letter > "\u2e7f" ? 14 : /[iljtfr.,:'[\]() ]/.test(letter) ? 4.6 : /[\p{Lu}mw]/u.test(letter) ? 10.2 : 7.9;
  return { text: letters.join(""), width: sum(letters.map(width)) };
}

/** Puts each name on the side of its node where it covers the least. */
export function labels(names: string[], places: number, positions: Point[], curves: Point[][]): Label[] {
  const arcPoints = curves.flatMap(sampled);
  const middle = centre(positions);
  const taken = positions.map((point) => ({ ...point, width: 2 * PLACE_RADIUS, height: 2 * PLACE_RADIUS }));
  return names.map((name, node) => {
    const { text, width } = shortened(name);
    const at = positions[node];
    const gap = node < places ? PLACE_RADIUS + 9 : TRANSITION_SIDE / 2 + 9;
    const options = SIDES.map(([x, y]) => {
      const reach = x !== 0 && y !== 0 ? gap * 0.75 : y === 0 ? gap : gap - 3;
      return { text, width, x: x * (reach + width / 2), y: y * (reach + LABEL_HEIGHT / 2) };
    });
    const nearArcs = arcPoints.filter((point) => distance(point, at) < width + 2 * gap);
    const best = cheapest(options, (label) => {
      const covers = (other: Point, otherWidth: number, otherHeight: number): number =>
        Number(
          Math.abs(at.x + label.x - other.x) < (width + otherWidth) / 2 &&
            Math.abs(at.y + label.y - other.y) < (LABEL_HEIGHT + otherHeight) / 2,
        );
      const boxes = taken.map((box, index) =>
        index === node ? 0 : 8 * covers(box, box.width, box.height) + covers(box, box.width + 24, box.height + 16),
      );
      // Of equally free sides, a level one that faces outwards reads best.
      const taste = (label.y === 0 ? 0 : 0.4) - 0.15 * dot(direction({ x: 0, y: 0 }, label), direction(middle, at));
      return sum(nearArcs.map((point) => covers(point, 8, 8))) + sum(boxes) + taste;
    });
    taken.push({ x: at.x + best.x, y: at.y + best.y, width, height: LABEL_HEIGHT });
    return best;
  });
}
