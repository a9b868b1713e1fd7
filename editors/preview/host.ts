// What the preview needs of the editor that it runs in.

import type { Memory } from "./memory";
import type { ToPage } from "./messages";
import type { Position, Requests } from "./protocol";

/** A net's text. It is one object for as long as it is open, and `version` goes up with each edit. */
export interface NetDocument {
  readonly uri: { toString(): string };
  readonly version: number;
  readonly isClosed: boolean;
}

export interface Cursor {
  position: Position;
  hasSelection: boolean;
}

export interface Memories<D extends NetDocument> {
  /** The preview awaits this before it asks for a memory, so a store that is slow to read can answer `of` from a cache. */
  load?(uri: D["uri"]): Promise<void>;
  of(uri: D["uri"]): Readonly<Memory>;
  update(uri: D["uri"], change: Memory): void;
}

export interface Host<D extends NetDocument> {
  readonly memories: Memories<D>;
  request<M extends keyof Requests>(method: M, uri: D["uri"], params: Requests[M]["params"]): Promise<Requests[M]["result"]>;
  /** Sends a message to the page. It may throw once that is closed. */
  post(message: ToPage): void;
  /** A page that cannot be seen is not drawn. */
  isVisible(): boolean;
  /** The most nodes to draw. */
  maxNodes(): number;
  /** Gives nothing where no editor shows the document. */
  cursorIn(document: D): Cursor | undefined;
  /** Puts the cursor at a position and shows it. Only `edit` moves the keyboard there. */
  reveal(document: D, position: Position, edit: boolean): Promise<void>;
  /** Opens a closed document unseen, or fails with a message for the user. */
  reopen(document: D): Promise<D>;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
