// Colours from the server's semantic tokens, and a mark on each use of the name under the cursor.

import type { Extension, Range, Text } from "@codemirror/state";
import { Decoration, EditorView } from "@codemirror/view";
import type { SemanticTokensLegend } from "vscode-languageserver-protocol";
import { oneAtATime } from "../events";
import type { Session } from "../server/session";
import { Layer } from "./layer";
import { offsetAt, positionAt, spanOf } from "./positions";

/** A longer text is coloured only once the server has reported on it, so that fast typing asks for fewer readings. */
const SHORT_TEXT = 20_000;
const CURSOR_REST_MS = 150;
const USE = Decoration.mark({ class: "same-name" });

function decode(text: Text, data: number[], { tokenTypes, tokenModifiers }: SemanticTokensLegend): Range<Decoration>[] {
  const marks = new Map<string, Decoration>();
  const found: Range<Decoration>[] = [];
  let [line, character] = [0, 0];
  for (let index = 0; index < data.length; index += 5) {
    const [down, across, length, type, modifiers] = data.slice(index, index + 5);
    [line, character] = [line + down, down === 0 ? character + across : across];
    const classes = [tokenTypes[type], ...tokenModifiers.filter((_, bit) => modifiers & (1 << bit))].map((name) => `token-${name}`).join(" ");
    const mark = marks.get(classes) ?? Decoration.mark({ class: classes });
    marks.set(classes, mark);
    const from = offsetAt(text, { line, character });
    if (length > 0) found.push(mark.range(from, from + length));
  }
  return found;
}

function colours(session: Session, view: EditorView): Extension {
  const layer = new Layer();
  let coloured: number | undefined;
  const update = oneAtATime(async () => {
    const { version } = session.net;
    if (coloured === version) return;
    const tokens = await session.ask("textDocument/semanticTokens/full", {});
    if (!tokens) return;
    const { capabilities } = await session.connection.initialized;
    if (!capabilities.semanticTokensProvider) return;
    coloured = version;
    layer.show(view, decode(view.state.doc, tokens.data, capabilities.semanticTokensProvider.legend));
  });
  session.outdated.on(() => {
    if (view.state.doc.length < SHORT_TEXT) update();
  });
  session.reported.on(update);
  return layer;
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
