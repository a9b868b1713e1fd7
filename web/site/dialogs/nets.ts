// The list of the user's own nets.

import { button, counted, element, icon, iconButton } from "../dom";
import { nameOf } from "../nets/paths";
import type { Workspace } from "../workspace";
import { showDialog, withArrowKeys } from "./dialog";
import { prompt } from "./prompt";

export function askForNewName(workspace: Workspace, path: string, then?: () => void): void {
  prompt("Rename the file", path, (answer) => {
    // The extension tells the format, so a name without one keeps the old.
    const extension = nameOf(answer).includes(".") ? "" : (/\.[^./]*$/.exec(path)?.[0] ?? "");
    workspace.renameNet(path, answer + extension);
    then?.();
  });
}

export function newNet(workspace: Workspace): void {
  workspace.openNew([{ path: workspace.store.freePath("untitled.petri"), text: "" }], true);
  workspace.wantsText.fire();
  workspace.view.focus();
}

export function showNets(workspace: Workspace): void {
  const list = withArrowKeys(element("ul", { className: "nets" }), ".net");
  const deleted = element("div", { role: "status" });
  const leaving = (run: () => void) => (): void => {
    dialog.close();
    run();
  };
  const remove = (path: string): void => {
    const restore = workspace.removeNet(path);
    const undo = button("link", leaving(restore), "Undo");
    deleted.append(element("p", {}, `Deleted ${path}. `, undo));
    draw();
    undo.focus();
  };
  const draw = (): void => {
    const rows = workspace.store.work.map(({ path, text, modified }) => {
      const when = new Date(modified).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
      const about = element("small", {}, `${counted(text.trimEnd().split("\n").length, "line")} · ${when}`);
      return element(
        "li",
        { ariaCurrent: path === workspace.path ? "true" : null },
        button("plain net", leaving(() => { workspace.show(path); }), element("b", {}, path), about),
        iconButton("pencil", `Rename ${path}`, () => { askForNewName(workspace, path, draw); }),
        iconButton("bin", `Delete ${path}`, () => { remove(path); }),
      );
    });
    list.replaceChildren(...(rows.length > 0 ? rows : [element("li", { className: "empty" }, "None yet. A net is kept here as soon as you type in it.")]));
  };
  draw();
  const note = element("p", {}, "They are kept in this browser only, and can import each other by these names. Download what you must not lose.");
  const blank = button("primary", leaving(() => { newNet(workspace); }), icon("plus"), "New net");
  const dialog = showDialog("My nets", "", note, list, deleted, element("div", { className: "row" }, blank));
}
