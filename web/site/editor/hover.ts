import { Prec } from "@codemirror/state";
import type { Extension } from "@codemirror/state";
import { activateHover, closeHoverTooltips, hasHoverTooltips, hoverTooltip, keymap } from "@codemirror/view";
import type { EditorView } from "@codemirror/view";
import { markdown } from "../markdown";
import type { Session } from "../server/session";
import { positionAt, spanOf } from "./positions";

/** Shows the hover at the cursor, for the keyboard and for fingers. */
export function explain(view: EditorView): void {
  activateHover(view, view.state.selection.main.head, 1, { until: ({ docChanged, selection }) => docChanged || selection !== undefined });
}

function close(view: EditorView): boolean {
  if (!hasHoverTooltips(view.state)) return false;
  view.dispatch({ effects: closeHoverTooltips });
  return true;
}

export function hover(session: Session): Extension {
  const tooltip = hoverTooltip(
    async ({ state: { doc } }, offset) => {
      const found = await session.ask("textDocument/hover", { position: positionAt(doc, offset) });
      if (!found) return null;
      const { from, to } = spanOf(doc, found.range);
      return { pos: from, end: to, create: () => ({ dom: markdown(found.contents.value) }) };
    },
    { hideOnChange: true },
  );
  // What is wrong with a name comes above what else is known of it.
  return [Prec.low(tooltip), keymap.of([{ key: "Escape", run: close }])];
}
