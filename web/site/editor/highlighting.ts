// Colours from the server's semantic tokens, and a mark on each use of the name under the cursor.

import type { Extension, Range } from "@codemirror/state";
import { Decoration, EditorView } from "@codemirror/view";
import type { SemanticTokens, SemanticTokensLegend } from "vscode-languageserver-protocol";
import { oneAtATime } from "../events";
import type { Session } from "../server/session";
import { Layer } from "./layer";
import { offsetAt, positionAt, rangeAt, spanOf } from "./positions";

/** A longer text is coloured only once the server has reported on it, so that fast typing asks for fewer readings. */
const SHORT_TEXT = 20_000;
const CURSOR_REST_MS = 150;
const USE = Decoration.mark({ class: "same-name" });

/** Only those of the lines in sight, since a long text has too many to decorate between two keys. */
function decode({ state: { doc }, viewport }: EditorView, data: number[], { tokenTypes, tokenModifiers }: SemanticTokensLegend): Range<Decoration>[] {
  const { start, end } = rangeAt(doc, viewport);
  const found: Range<Decoration>[] = [];
  let [line, character] = [0, 0];
  for (let index = 0; index < data.length && line <= end.line; index += 5) {
    line += data[index];
    character = (data[index] === 0 ? character : 0) + data[index + 1];
    if (line < start.line) continue;
    const [length, type, modifiers] = data.slice(index + 2, index + 5);
    const classes = [tokenTypes[type], ...tokenModifiers.filter((_, bit) => modifiers & (1 << bit))].map((name) => `token-${name}`);
    const from = offsetAt(doc, { line, character });
    if (length > 0) found.push(Decoration.mark({ class: classes.join(" ") }).range(from, from + length));
  }
  return found;
}

function colours(session: Session, view: EditorView): Extension {
  const layer = new Layer();
  let tokens: SemanticTokens | null | undefined;
  const update = oneAtATime(async () => {
    const server = await session.connection.initialized.catch(() => undefined);
    const legend = server?.capabilities.semanticTokensProvider?.legend;
    tokens ??= await session.ask("textDocument/semanticTokens/full", {});
    if (tokens && legend) layer.show(view, decode(view, tokens.data, legend));
  });
  session.outdated.on(() => {
    tokens = undefined;
    if (view.state.doc.length < SHORT_TEXT) update();
  });
  session.reported.on(() => {
    if (!tokens) update();
  });
  const onScroll = EditorView.updateListener.of(({ viewportMoved }) => {
    if (viewportMoved && tokens) update();
  });
  return [layer, onScroll];
}

function uses(session: Session, view: EditorView): Extension {
  const layer = new Layer();
  let timer: number | undefined;
  const update = oneAtATime(async () => {
    const { doc, selection } = view.state;
    const found = await session.ask("textDocument/documentHighlight", { position: positionAt(doc, selection.main.head) });
    if (found === undefined) return;
    const spans = (found ?? []).map(({ range }) => spanOf(doc, range)).filter(({ from, to }) => from < to);
    layer.show(view, spans.length > 1 ? spans.map(({ from, to }) => USE.range(from, to)) : []);
  });
  const listener = EditorView.updateListener.of(({ selectionSet, docChanged }) => {
    if (!selectionSet && !docChanged) return;
    window.clearTimeout(timer);
    timer = window.setTimeout(update, CURSOR_REST_MS);
  });
  return [layer, listener];
}

export function highlighting(session: Session, view: EditorView): Extension {
  return [colours(session, view), uses(session, view)];
}
