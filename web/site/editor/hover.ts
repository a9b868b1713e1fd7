import { Prec } from "@codemirror/state";
import type { Extension, Text } from "@codemirror/state";
import { activateHover, closeHoverTooltips, hasHoverTooltips, hoverTooltip, keymap } from "@codemirror/view";
import type { EditorView, Tooltip } from "@codemirror/view";
import { markdown } from "../markdown";
import type { Session } from "../server/session";
import { toast } from "../toasts";
import { positionAt, spanOf } from "./positions";

/** The answer to `explain`, while that shows it. */
let prepared: Tooltip | null | undefined;

async function tooltipAt(session: Session, doc: Text, offset: number): Promise<Tooltip | null> {
  const found = await session.ask("textDocument/hover", { position: positionAt(doc, offset) });
  if (!found) return null;
  const { from, to } = spanOf(doc, found.range);
  return { pos: from, end: to, create: () => ({ dom: markdown(found.contents.value) }) };
}

/**
 * Shows the hover at the cursor, for the keyboard and for fingers. It asks the server first, since CodeMirror forgets a
 * hover that is on its way whenever anything is redrawn.
 */
export async function explain(session: Session, view: EditorView): Promise<void> {
  const { doc, selection: { main: { head } } } = view.state;
  const tooltip = await tooltipAt(session, doc, head);
  if (view.state.doc !== doc || view.state.selection.main.head !== head) return;
  prepared = tooltip;
  activateHover(view, head, 1, { until: ({ docChanged, selection }) => docChanged || selection !== undefined });
  prepared = undefined;
  if (!hasHoverTooltips(view.state)) toast("Put the cursor on a name or a keyword to have it explained.");
}

function close(view: EditorView): boolean {
  if (!hasHoverTooltips(view.state)) return false;
  view.dispatch({ effects: closeHoverTooltips });
  return true;
}

export function hover(session: Session): Extension {
  const tooltip = hoverTooltip(({ state }, offset) => (prepared === undefined ? tooltipAt(session, state.doc, offset) : prepared), { hideOnChange: true });
  // What is wrong with a name comes above what else is known of it.
  return [Prec.low(tooltip), keymap.of([{ key: "Escape", run: close }])];
}
