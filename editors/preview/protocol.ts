// The server's own requests, as docs/protocol.md defines them.

/** Decimal digits, because counts pass 2^53. */
export type Count = string;
/** "p:" or "t:", then the node's name; or "b:" and a part's, for its box. */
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

export interface Transition extends NetNode {
  /** The empty one marks a silent transition. */
  label?: string;
}

export interface Part extends NetNode {
  module: string;
  nodes: number;
  open: boolean;
}

/** All the arcs of one kind that run the same way, where a closed box is at an end. */
export interface Link {
  from: NodeId;
  to: NodeId;
  kind: "flow" | "test" | "inhibitor";
}

/** `open` has the latest last, and `reveal` has nodes that must be drawn. */
export interface PartWishes {
  open?: NodeId[];
  closed?: NodeId[];
  othersAreOpen?: boolean;
  reveal?: NodeId[];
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
  transitions: Transition[];
  arcs: Arc[];
  blamed: NodeId[];
}

export type Point = [x: number, y: number];

/** `x` and `y` are its centre. */
export interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

export interface Label {
  lines: string[];
  box: Box;
  anchor: "start" | "middle" | "end";
  leader: Point | null;
}

export interface Route {
  curve: Point[];
  label: Label | null;
}

export type Style = "saved" | "flow" | "rings";

/** The nodes are in the order of the places, transitions and parts, and the routes in that of the arcs and links. */
export interface Layout {
  arrangement: string;
  style: Style;
  bounds: Box;
  nodes: { box: Box; label: Label; pinned: boolean; hiddenArcs: number; extent?: Box }[];
  arcs: Route[];
}

export interface DrawnNet extends Net {
  parts: Part[];
  links: Link[];
  layout: Layout;
}

/** A change to the arrangement. A pin without a point sets its node free. */
export interface Rearrangement {
  afresh?: Style | "best";
  pin?: { node: NodeId; at: Point | null };
}

/** The `data` of the `summary` diagnostic. It lacks the optional fields only if the analysis itself failed. */
export interface Summary {
  done: boolean;
  verdicts: Record<string, boolean | null>;
  claims?: { held: number; failed: number; undecided: number };
  isSketch?: boolean;
  headline?: string;
}

export interface Witness {
  id: string;
  title: string;
}

export interface Trace {
  title: string;
  /** A step's line has the range of its transition. */
  lines: { text: string; range: Range | null }[];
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
  repeat: { from: Count; grows: boolean; transitions: NodeId[] } | null;
  message: string | null;
  refused: boolean;
  story: string[];
  atFault: NodeId[];
}

export interface StateNode {
  box: Box;
  label: Label;
  name: string;
  start: boolean;
  fate: "open" | "terminal" | "dead";
}

export interface States {
  summary: string;
  note: string | null;
  drawing: { bounds: Box; nodes: StateNode[]; arcs: (Route & { from: number })[] } | null;
  /** For each node, a run that leads there, or null. */
  states: { run: unknown }[];
  current: number | null;
}

export type Format = "petri" | "net" | "pnml" | "ndr" | "lola" | "dot" | "svg" | "tikz";

/** Each request's parameters beside `textDocument`, and its result. */
export interface Requests {
  "petrel/net": {
    params: { position?: Position; around?: NodeId; maxNodes: number; nearest?: number; layout: Rearrangement & { arrangement?: string; parts: PartWishes } };
    result: DrawnNet | null;
  };
  "petrel/nodesAt": { params: { position: Position }; result: NodeId[] };
  "petrel/witnesses": { params: object; result: Witness[] };
  "petrel/trace": { params: { id?: string }; result: Trace };
  "petrel/play": { params: { run?: unknown; action?: Action }; result: Game };
  "petrel/states": { params: { marking: Game["marking"]; drawing: boolean }; result: States | null };
  "petrel/convert": { params: { to: Format; arrangement?: string; parts?: PartWishes }; result: { text: string; warnings: string[] } };
}
