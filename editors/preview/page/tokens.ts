import type { Count, Point } from "../protocol";

const MAX_DOTS = 5;

/** Where the dots of a small count go in their place. */
export function dots(count: Count): Point[] {
  const number = Number(count);
  if (number > MAX_DOTS) return [];
  const radius = number === 1 ? 0 : 3.6 + number;
  return Array.from({ length: number }, (_, dot): Point => {
    const angle = (2 * Math.PI * (dot + (number % 2 === 0 ? 0.5 : 0))) / number;
    return [radius * Math.sin(angle), -radius * Math.cos(angle)];
  });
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
