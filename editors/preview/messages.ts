// What the preview's page and its host say to each other. The page knows nothing else of where it runs.

import type { Action, DrawnNet, Game, NodeId, Rearrangement, States, Witness } from "./protocol";

export type ToPage =
  /** `refit` asks to frame the picture anew. */
  | { kind: "net"; uri: string; version: number; net: DrawnNet; cursor: NodeId[]; refit: boolean }
  | { kind: "witnesses"; witnesses: Witness[] }
  /** `fired` has just fired, and `follow` is to be brought into view. */
  | { kind: "game"; game: Game; fired: NodeId | null; follow: NodeId | null }
  | { kind: "states"; uri: string; version: number; states: States }
  /** The state of the graph that holds the game's marking. */
  | { kind: "state"; current: number | null }
  | { kind: "cursor"; nodes: NodeId[] }
  /** Puts the keyboard on a node. */
  | { kind: "focus"; node: NodeId }
  /** Brings a box that has just opened or closed into view, or without one the game. */
  | { kind: "toggled"; box: NodeId | null }
  /** Why the picture is not of the current text, or null if it is. */
  | { kind: "stale"; reason: string | null }
  | { kind: "refused"; reason: string };

export type FromPage =
  | { kind: "ready" }
  | { kind: "play"; action: Action }
  /** Replaces the game by a run that the graph has given. */
  | { kind: "resume"; run: unknown }
  | { kind: "showStates"; isOpen: boolean }
  /** Shows a node's declaration. Only `edit` moves the keyboard there. */
  | { kind: "reveal"; node: NodeId; edit: boolean }
  /** Asks for a picture that has the node in it. */
  | { kind: "visit"; node: NodeId }
  /** Opens or closes a part's box, or without one all of them. */
  | { kind: "toggle"; box: NodeId | null; opens: boolean }
  | { kind: "arrange"; change: Rearrangement }
  | { kind: "undoArrange" };
