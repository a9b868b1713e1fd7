// The lines above the text that lead to a witness, or give a module's class.

import type { Extension } from "@codemirror/state";
import { Decoration, WidgetType } from "@codemirror/view";
import type { Command } from "vscode-languageserver-protocol";
import { button, element, icon } from "../dom";
import { oneAtATime } from "../events";
import type { Workspace } from "../workspace";
import { Layer } from "./layer";
import { offsetAt } from "./positions";

/** The two ways to see a lens's witness, or nothing for another lens. */
export function witnessButtons(workspace: Workspace, { command, title, arguments: given }: Command): HTMLElement[] {
  if (command !== "petrel.showWitness") return [];
  const id = String(given?.[1]);
  return [
    button("chip", () => { workspace.wantsPicture.fire(id); }, icon("play"), title.replace(/^▶ /, "")),
    button("chip", () => { workspace.wantsTrace.fire(id); }, icon("table"), "as a table"),
  ].map((made) => Object.assign(made, { value: id }));
}

class Lenses extends WidgetType {
  constructor(
    private readonly workspace: Workspace,
    private readonly commands: Command[],
  ) {
    super();
  }

  override eq(other: Lenses): boolean {
    return JSON.stringify(other.commands) === JSON.stringify(this.commands);
  }

  toDOM(): HTMLElement {
    const parts = this.commands.flatMap((command) => {
      // The keyboard reaches every witness among the verdicts, or in the lists of the trace and the picture.
      const buttons = witnessButtons(this.workspace, command).map((made) => Object.assign(made, { tabIndex: -1 }));
      return buttons.length > 0 ? buttons : [element("span", {}, command.title)];
    });
    return element("div", { className: "lenses" }, ...parts);
  }
}

export function lenses(workspace: Workspace): Extension {
  const { session, view } = workspace;
  const layer = new Layer();
  const update = oneAtATime(async () => {
    // Nearly every line has an error while it is typed, and lenses that came and went would make the text jump.
    const waits = !session.report?.summary;
    if (waits) view.dom.parentElement?.classList.add("lenses-wait");
    const found = waits ? undefined : await session.ask("textDocument/codeLens", {});
    if (!found) return;
    const { doc } = view.state;
    // The first lens for the picture is the summary, which has a panel of its own.
    const summary = found.find(({ command }) => command.command === "petrel.showPreview");
    const byLine = new Map<number, Command[]>();
    for (const { range, command } of found.filter((lens) => lens !== summary)) byLine.set(range.start.line, [...(byLine.get(range.start.line) ?? []), command]);
    const above = (line: number): number => offsetAt(doc, { line, character: 0 });
    layer.show(view, [...byLine].map(([line, commands]) => Decoration.widget({ widget: new Lenses(workspace, commands), block: true, side: -1 }).range(above(line))));
    view.dom.parentElement?.classList.remove("lenses-wait");
  });
  session.reported.on(update);
  session.refreshed.on(() => {
    if (session.report) update();
  });
  return layer;
}
