import type { Format } from "./protocol";

export interface ExportFormat {
  to: Format;
  extension: string;
  label: string;
  description: string;
  /** Whether such a file holds a net, and so may be somebody's source. */
  isModel?: boolean;
}

export const FORMATS: ExportFormat[] = [
  { to: "svg", extension: "svg", label: "SVG", description: "a picture" },
  { to: "tikz", extension: "tex", label: "TikZ", description: "a figure for LaTeX" },
  { to: "dot", extension: "dot", label: "DOT", description: "for Graphviz" },
  { to: "pnml", extension: "pnml", label: "PNML", description: "the net alone, for other Petri net tools", isModel: true },
  { to: "net", extension: "net", label: "Tina", description: "the net alone, for Tina", isModel: true },
  { to: "ndr", extension: "ndr", label: "Tina drawing", description: "the net with its positions, for nd", isModel: true },
  { to: "lola", extension: "lola", label: "LoLA", description: "the net alone, for LoLA", isModel: true },
  { to: "petri", extension: "petri", label: "Petri", description: "the net alone, with loops and constants worked out", isModel: true },
];
