// What the extension and the preview's page say to each other.

import type { Layout, Style } from "./layout";
import type { Action, Game, Net, NodeId, Witness } from "./protocol";

export type ToPage =
  | { kind: "net"; uri: string; version: number; net: Net; layout: Layout; cursor: NodeId[]; refit: boolean }
  | { kind: "witnesses"; witnesses: Witness[] }
  | { kind: "game"; game: Game; fired: NodeId | null }
  | { kind: "cursor"; nodes: NodeId[] }
  /** Why the picture is not of the current text, or null if it is. */
  | { kind: "stale"; reason: string | null }
  | { kind: "refused"; reason: string };

export type FromPage =
  | { kind: "ready" }
  | { kind: "play"; action: Action }
  | { kind: "reveal"; node: NodeId }
  | { kind: "arrange"; style: Style };
