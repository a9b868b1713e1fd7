// What Enter and Tab do. No bracket or quote is closed for the user, so what is typed is what is in the file.

import { indentLess, indentMore } from "@codemirror/commands";
import { indentOnInput, indentService, indentUnit } from "@codemirror/language";
import { EditorState, Prec } from "@codemirror/state";
import type { Extension } from "@codemirror/state";
import { EditorView, keymap } from "@codemirror/view";

export const INDENT = "    ";

const byBraces = indentService.of((context, offset) => {
  let above = context.lineAt(offset, -1);
  if (context.simulatedBreak === null && above.from > 0) above = context.lineAt(above.from - 1);
  while (above.text.trim() === "" && above.from > 0) above = context.lineAt(above.from - 1);
  const levels = Number(/^[^#]*\{\s*(#.*)?$/.test(above.text)) - Number(/^\s*\}/.test(context.textAfterPos(offset)));
  return Math.max(0, context.lineIndent(above.from, -1) + levels * context.unit);
});

function indent(view: EditorView): boolean {
  if (!view.state.selection.main.empty) return indentMore(view);
  view.dispatch(view.state.replaceSelection(INDENT), { scrollIntoView: true, userEvent: "input" });
  return true;
}

/** After Escape, Tab leaves the editor, however long the user takes to press it. */
const wayOut = Prec.highest(
  EditorView.domEventObservers({
    keydown: ({ key }, view) => {
      if (key !== "Tab" && key !== "Shift") view.setTabFocusMode(key === "Escape");
    },
    blur: (_, view) => { view.setTabFocusMode(false); },
    pointerdown: (_, view) => { view.setTabFocusMode(false); },
  }),
);

export function typing(path: string): Extension {
  const isXml = /\.(pnml|xml|tapn)$/i.test(path);
  const hasHashComments = /\.(petri|net|ndr|g)$/i.test(path);
  const commentTokens = isXml ? { block: { open: "<!--", close: "-->" } } : hasHashComments ? { line: "#" } : {};
  return [
    indentUnit.of(INDENT),
    EditorState.languageData.of(() => [{ commentTokens, indentOnInput: /^\s*\}$/ }]),
    /\.petri$/i.test(path) ? [byBraces, indentOnInput()] : [],
    keymap.of([{ key: "Tab", run: indent, shift: indentLess }]),
    wayOut,
  ];
}
