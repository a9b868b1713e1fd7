// A module's parameters, while its arguments are typed.

import { StateEffect, StateField } from "@codemirror/state";
import type { Extension } from "@codemirror/state";
import { EditorView, keymap, showTooltip } from "@codemirror/view";
import type { Tooltip } from "@codemirror/view";
import type { SignatureHelp } from "vscode-languageserver-protocol";
import { element } from "../dom";
import type { Session } from "../server/session";
import { positionAt } from "./positions";

const show = StateEffect.define<Tooltip | null>();
const shown = StateField.define<Tooltip | null>({
  create: () => null,
  update: (tooltip, { effects, changes }) => {
    for (const effect of effects) if (effect.is(show)) return effect.value;
    return tooltip && { ...tooltip, pos: changes.mapPos(tooltip.pos) };
  },
  provide: (field) => showTooltip.from(field),
});

function render({ signatures: [{ label, parameters, documentation }], activeParameter }: SignatureHelp): HTMLElement {
  const [from, to] = (parameters?.at(activeParameter ?? 0)?.label ?? [0, 0]) as [number, number];
  const line = element("code", {}, label.slice(0, from), element("strong", {}, label.slice(from, to)), label.slice(to));
  return element("div", { className: "signature" }, line, typeof documentation === "string" && element("p", {}, documentation));
}

function close(view: EditorView): boolean {
  if (!view.state.field(shown)) return false;
  view.dispatch({ effects: show.of(null) });
  return true;
}

export function signatureHelp(session: Session): Extension {
  /** Whether an answer is on its way, which the next key would cancel. */
  let asked: object | undefined;
  const update = async (view: EditorView): Promise<void> => {
    const { doc, selection } = view.state;
    const mine = (asked = {});
    const help = await session.ask("textDocument/signatureHelp", { position: positionAt(doc, selection.main.head) });
    if (asked !== mine) return;
    asked = undefined;
    const pos = view.state.field(shown)?.pos ?? selection.main.head;
    if (help) view.dispatch({ effects: show.of({ pos, above: true, create: () => ({ dom: render(help) }) }) });
    else close(view);
  };
  const listener = EditorView.updateListener.of(({ view, state, docChanged, selectionSet, focusChanged }) => {
    const { head } = state.selection.main;
    const opens = docChanged && /[(,]/.test(state.sliceDoc(Math.max(0, head - 1), head));
    if (focusChanged && !view.hasFocus) close(view);
    else if (opens || ((docChanged || selectionSet) && (asked ?? state.field(shown)))) void update(view);
  });
  return [shown, listener, keymap.of([{ key: "Escape", run: close }])];
}
