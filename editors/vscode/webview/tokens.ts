import { rotate } from "../src/layout/geometry";
import type { Point } from "../src/layout/geometry";
import type { Count } from "../src/protocol";

const MAX_DOTS = 5;

/** Where the dots of a small count go in their place. */
export function dots(count: Count): Point[] {
  const number = Number(count);
  if (number > MAX_DOTS) return [];
  const radius = [0, 0, 6.5, 7.5, 8.5, 9.5][number];
  const first = number % 2 === 0 ? Math.PI / number : 0;
  return Array.from({ length: number }, (_, dot) => rotate({ x: 0, y: -radius }, first + (2 * Math.PI * dot) / number));
}

/** A large count, short enough to fit in its place: 1234, 12k, ~1.2M, 1e18. */
export function numeral(count: Count): string {
  if (Number(count) <= MAX_DOTS) return "";
  if (count.length <= 4) return count;
  const suffix = ["k", "M", "G", "T", "P"].at(Math.floor((count.length - 1) / 3) - 1);
  const whole = suffix ? ((count.length - 1) % 3) + 1 : 1;
  const tenth = whole === 1 && count[1] !== "0" ? `.${count[1]}` : "";
  const exact = /^0*$/.test(count.slice(whole + (tenth ? 1 : 0)));
  return `${exact ? "" : "~"}${count.slice(0, whole)}${tenth}${suffix ?? `e${String(count.length - 1)}`}`;
}
