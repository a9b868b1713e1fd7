// What the editor does on request. Each command has a key, and a line in the Edit menu for the pointer and for fingers.

import { startCompletion } from "@codemirror/autocomplete";
import { redo, toggleComment, undo } from "@codemirror/commands";
import { openSearchPanel } from "@codemirror/search";
import type { Extension } from "@codemirror/state";
import { EditorView, keymap } from "@codemirror/view";
import type { Position } from "vscode-languageserver-protocol";
import { showMenu } from "../dialogs/menu";
import { prompt } from "../dialogs/prompt";
import { isFix } from "../server/requests";
import { attempt, toast } from "../toasts";
import type { Workspace } from "../workspace";
import { explain } from "./hover";
import { positionAt, rangeAt, spanOf } from "./positions";
import { INDENT } from "./typing";

interface Command {
  label: string;
  /** In CodeMirror's notation, where Mod is Ctrl, or ⌘ on a Mac. */
  key: string;
  run: (workspace: Workspace) => unknown;
}

function cursorOf({ view: { state } }: Workspace): Position {
  return positionAt(state.doc, state.selection.main.head);
}

async function offerFixes(workspace: Workspace): Promise<void> {
  const { session, view } = workspace;
  const { doc, selection: { main } } = view.state;
  const line = doc.lineAt(main.head);
  const { version } = session.net;
  const fixes = await session.ask("textDocument/codeAction", { range: rangeAt(doc, main.empty ? line : main), context: { diagnostics: [] } });
  if (fixes === undefined) return;
  const items = (fixes ?? []).filter(isFix).map(({ title, edit }) => ({ label: title, run: () => { if (version === session.net.version) workspace.apply(edit); } }));
  if (items.length > 0) showMenu("Fixes", items, view.coordsAtPos(main.head) ?? view.dom.getBoundingClientRect());
  else toast(fixes?.at(0)?.disabled?.reason ?? fixes?.at(0)?.title ?? "There is no fix for this line.");
}

async function rename(workspace: Workspace): Promise<void> {
  const { session, view } = workspace;
  const position = cursorOf(workspace);
  const range = await session.request("textDocument/prepareRename", { position });
  if (!range) {
    toast("Put the cursor on a name to rename it.");
    return;
  }
  const { from, to } = spanOf(view.state.doc, range);
  const { version } = session.net;
  prompt("Rename everywhere", view.state.sliceDoc(from, to), async (newName) => {
    if (version !== session.net.version) throw new Error("The text has changed meanwhile. Close this, and try again.");
    const edit = await session.request("textDocument/rename", { position, newName });
    if (edit) workspace.apply(edit);
  });
}

async function goToDefinition(workspace: Workspace): Promise<void> {
  const found = (await workspace.session.request("textDocument/definition", { position: cursorOf(workspace) }))?.at(0);
  if (found) workspace.goTo(found);
  else toast("Put the cursor on a name to go to its definition.");
}

async function format(workspace: Workspace): Promise<void> {
  const { session, editor } = workspace;
  const edits = await session.request("textDocument/formatting", { options: { tabSize: INDENT.length, insertSpaces: true } });
  if (!edits) return;
  // One edit may span many lines, and would take the cursor to its edge.
  const cursor = cursorOf(workspace);
  editor.apply(edits);
  editor.reveal(cursor, false);
}

export const COMMANDS: Command[] = [
  { label: "Explain what is at the cursor", key: "Mod-i", run: ({ session, view }) => explain(session, view) },
  { label: "Fix or repair this line", key: "Mod-.", run: offerFixes },
  { label: "Complete", key: "Ctrl-Space", run: ({ view }) => startCompletion(view) },
  { label: "Rename", key: "F2", run: rename },
  { label: "Go to the definition", key: "F12", run: goToDefinition },
  { label: "Format", key: "Shift-Alt-f", run: format },
  { label: "Comment out", key: "Mod-/", run: ({ view }) => toggleComment(view) },
  { label: "Find and replace", key: "Mod-f", run: ({ view }) => openSearchPanel(view) },
  { label: "Undo", key: "Mod-z", run: ({ view }) => undo(view) },
  { label: "Redo", key: "Mod-Shift-z", run: ({ view }) => redo(view) },
];

/** "Ctrl+I". */
export function spellKey(key: string): string {
  return key.replace("Mod", navigator.userAgent.includes("Mac") ? "⌘" : "Ctrl").replaceAll("-", "+").replace(/\b[a-z]$/, (letter) => letter.toUpperCase());
}

export function showCommands(workspace: Workspace, anchor: HTMLElement): void {
  const items = COMMANDS.map(({ label, key, run }) => ({
    label,
    aside: spellKey(key),
    run: () => {
      workspace.view.focus();
      return run(workspace);
    },
  }));
  showMenu("Edit", items, anchor.getBoundingClientRect());
}

export function commandKeys(workspace: Workspace): Extension {
  const start = (run: Command["run"]): boolean => {
    void attempt(() => run(workspace));
    return true;
  };
  const clickToDefinition = EditorView.domEventHandlers({
    mousedown: (event, view) => {
      const anchor = (event.ctrlKey || event.metaKey) && event.button === 0 ? view.posAtCoords(event) : null;
      if (anchor === null) return false;
      view.dispatch({ selection: { anchor } });
      return start(goToDefinition);
    },
  });
  return [keymap.of(COMMANDS.map(({ key, run }) => ({ key, run: () => start(run) }))), clickToDefinition];
}
