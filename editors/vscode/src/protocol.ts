// The server's own requests, as docs/protocol.md defines them.

/** Decimal digits, because counts pass 2^53. */
export type Count = string;
/** "p:" or "t:", then the node's name. */
export type NodeId = string;

export interface Position {
  line: number;
  character: number;
}

export interface Range {
  start: Position;
  end: Position;
}

export interface NetNode {
  id: NodeId;
  name: string;
  range: Range;
}

export interface Place extends NetNode {
  tokens: Count;
  shared: boolean;
}

export interface Arc {
  place: NodeId;
  transition: NodeId;
  kind: "input" | "output" | "test" | "inhibitor";
  weight: Count;
}

export interface Net {
  totalNodes: number;
  places: Place[];
  transitions: NetNode[];
  arcs: Arc[];
  blamed: NodeId[];
}

export interface Witness {
  id: string;
  title: string;
}

export type Action =
  | { kind: "fire"; transition: NodeId }
  | { kind: "undo" | "forward" | "reset" | "wayBack" }
  | { kind: "seek"; position: Count }
  | { kind: "witness"; id: string };

export interface Game {
  run: unknown;
  position: Count;
  length: Count;
  marking: Record<NodeId, Count>;
  enabled: NodeId[];
  previous: NodeId | null;
  next: NodeId | null;
  ahead: string;
  message: string | null;
}

export type Format = "petri" | "net" | "pnml" | "dot" | "svg" | "tikz";

/** Each request's parameters beside `textDocument`, and its result. */
export interface Requests {
  "petrel/net": { params: { position?: Position; around?: NodeId; maxNodes: number }; result: Net | null };
  "petrel/nodesAt": { params: { position: Position }; result: NodeId[] };
  "petrel/witnesses": { params: object; result: Witness[] };
  "petrel/play": { params: { run?: unknown; action?: Action }; result: Game };
  "petrel/convert": { params: { to: Format }; result: { text: string; warnings: string[] } };
}
