// The bounds and values that stand beside the text, and are no part of it.

import type { Extension } from "@codemirror/state";
import { Decoration, EditorView, WidgetType } from "@codemirror/view";
import { element } from "../dom";
import { oneAtATime } from "../events";
import type { Session } from "../server/session";
import { Layer } from "./layer";
import { offsetAt, rangeAt } from "./positions";

class Hint extends WidgetType {
  constructor(
    private readonly label: string,
    private readonly title: string,
  ) {
    super();
  }

  override eq(other: Hint): boolean {
    return other.label === this.label && other.title === this.title;
  }

  override ignoreEvent(): boolean {
    return false;
  }

  toDOM(): HTMLElement {
    return element("span", { className: "hint", title: this.title }, this.label);
  }
}

export function hints(session: Session, view: EditorView): Extension {
  const layer = new Layer();
  const update = oneAtATime(async () => {
    const { doc } = view.state;
    const found = await session.ask("textDocument/inlayHint", { range: rangeAt(doc, view.viewport) });
    if (found === undefined) return;
    const place = (found ?? []).map(({ label, tooltip, position }) => Decoration.widget({ widget: new Hint(label, tooltip ?? ""), side: 1 }).range(offsetAt(doc, position)));
    layer.show(view, place);
  });
  session.reported.on(() => {
    if (session.report) update();
    else layer.show(view, []);
  });
  session.refreshed.on(update);
  const onScroll = EditorView.updateListener.of(({ viewportMoved }) => {
    if (viewportMoved && session.report) update();
  });
  return [layer, onScroll];
}
