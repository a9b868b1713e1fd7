import { asWishes } from "./boxes";
import type { PartWishes } from "./protocol";

/** What outlasts a reload: where a net's nodes are, which of its boxes are open, and how far its game has got. */
export interface Memory {
  arrangement?: string;
  /** That of the part last shown of a large net. It is kept apart, since one keystroke can make a net large. */
  part?: string;
  boxes?: PartWishes;
  run?: unknown;
}

/** A stored memory, which may be cut short or written by another version. */
export function parseMemory(json: string): Memory {
  const text = (value: unknown): string | undefined => (typeof value === "string" ? value : undefined);
  try {
    const { arrangement, part, boxes, run } = JSON.parse(json) as Record<string, unknown>;
    return { arrangement: text(arrangement), part: text(part), boxes: asWishes(boxes), run };
  } catch {
    return {};
  }
}
