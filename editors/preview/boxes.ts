// Which parts of a net the user, and the game, have opened.

import type { DrawnNet, NodeId, PartWishes } from "./protocol";

export function isBox(id: NodeId): boolean {
  return id.startsWith("b:");
}

/** Whether a node or a box lies somewhere inside a part, whose name then starts its own. */
export function isInside(id: NodeId, box: NodeId): boolean {
  return id.startsWith(`${box.slice(2)}.`, 2);
}

/** The name of the innermost part that holds a node, or nothing for one outside all parts. */
export function partOf(id: NodeId): string {
  return id.slice(2, Math.max(2, id.lastIndexOf(".")));
}

export function isDrawn({ places, transitions }: DrawnNet, id: NodeId): boolean {
  return places.some((node) => node.id === id) || transitions.some((node) => node.id === id);
}

/** The wishes after the user has opened or closed one box. The game then no longer holds it open. */
export function toggled({ open = [], closed = [], reveal = [], othersAreOpen }: PartWishes, box: NodeId, opens: boolean): PartWishes {
  const without = (ids: NodeId[]): NodeId[] => ids.filter((id) => id !== box);
  return opens
    ? { open: [...without(open), box], closed: without(closed), reveal, othersAreOpen }
    : { open: without(open), closed: [...without(closed), box], reveal: reveal.filter((id) => !isInside(id, box)), othersAreOpen };
}

/** The wishes after the user has done something inside these boxes, which the game may have opened but must not close. */
export function held(wishes: PartWishes, { parts }: DrawnNet, id: NodeId): PartWishes {
  return parts.filter((part) => isInside(id, part.id)).reduce((all, part) => toggled(all, part.id, true), wishes);
}

/** A stored value, which another version may have written. */
export function asWishes(stored: unknown): PartWishes | undefined {
  if (typeof stored !== "object" || stored === null) return undefined;
  const { open, closed, reveal, othersAreOpen } = stored as Record<string, unknown>;
  const ids = (list: unknown): NodeId[] => (Array.isArray(list) ? list.filter((id) => typeof id === "string") : []);
  return { open: ids(open), closed: ids(closed), reveal: ids(reveal), othersAreOpen: typeof othersAreOpen === "boolean" ? othersAreOpen : undefined };
}
