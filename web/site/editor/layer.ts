import { StateEffect, StateField } from "@codemirror/state";
import { Decoration, EditorView } from "@codemirror/view";
import type { DecorationSet } from "@codemirror/view";
import type { Range } from "@codemirror/state";

/** Decorations that the server provides. They move with the edits until it has given new ones. */
export class Layer {
  private readonly replace = StateEffect.define<DecorationSet>();
  readonly extension = StateField.define<DecorationSet>({
    create: () => Decoration.none,
    update: (shown, { effects, changes }) => effects.find((effect) => effect.is(this.replace))?.value ?? shown.map(changes),
    provide: (field) => EditorView.decorations.from(field),
  });

  show(view: EditorView, decorations: Range<Decoration>[]): void {
    view.dispatch({ effects: this.replace.of(Decoration.set(decorations, true)) });
  }
}
