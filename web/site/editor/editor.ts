// CodeMirror, with what the language server knows.

import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { search, searchKeymap } from "@codemirror/search";
import { EditorState } from "@codemirror/state";
import type { Extension } from "@codemirror/state";
import { drawSelection, EditorView, highlightActiveLine, highlightActiveLineGutter, highlightSpecialChars, keymap, lineNumbers, placeholder, tooltips } from "@codemirror/view";
import type { Position, TextDocumentContentChangeEvent, TextEdit } from "vscode-languageserver-protocol";
import { byId } from "../dom";
import { Signal } from "../events";
import { isPetri } from "../nets/paths";
import type { Workspace } from "../workspace";
import { commandKeys } from "./commands";
import { completion } from "./completion";
import { diagnostics } from "./diagnostics";
import { highlighting } from "./highlighting";
import { hints } from "./hints";
import { hover } from "./hover";
import { lenses } from "./lenses";
import { changesOf, contentChanges, offsetAt } from "./positions";
import { signatureHelp } from "./signature";
import { typing } from "./typing";

const NONCE = EditorView.cspNonce.of(byId("main-script", HTMLScriptElement).dataset.styleNonce ?? "");
const FIRST_LINES = "place cold = 1, hot\ntrans boil: cold -> hot\ntrans cool: hot -> cold";

export class Editor {
  readonly edited = new Signal<TextDocumentContentChangeEvent[]>();
  readonly cursorMoved = new Signal();
  readonly view = new EditorView({ parent: byId("editor", HTMLElement), extensions: NONCE });
  /** The cursor and the undo history of the nets that were shown before. */
  private readonly states = new Map<string, EditorState>();
  private path?: string;
  private shared?: Extension;

  constructor(private readonly workspace: Workspace) {}

  get text(): string {
    return this.view.state.doc.toString();
  }

  load(path: string, text: string): void {
    if (this.path !== undefined) this.states.set(this.path, this.view.state);
    this.path = path;
    const earlier = this.states.get(path);
    this.shared ??= this.extensions();
    const extensions = [this.shared, isPetri(path) ? placeholder(`Type a net, such as\n\n${FIRST_LINES}`) : [], typing(path)];
    this.view.setState(earlier?.doc.toString() === text ? earlier : EditorState.create({ doc: text, extensions }));
    this.view.dispatch({ scrollIntoView: true });
  }

  /** Changes only the stretch that differs, so that the cursor stays. */
  replace(text: string): void {
    const old = this.text;
    if (old === text) return;
    const shorter = Math.min(old.length, text.length);
    let [start, end] = [0, 0];
    while (start < shorter && old[start] === text[start]) start++;
    while (start + end < shorter && old.at(-1 - end) === text.at(-1 - end)) end++;
    // The stretch must not cut a character of two units in half.
    const isSecondHalf = (offset: number): boolean => /[\udc00-\udfff]/.test(old.charAt(offset));
    if (start > 0 && isSecondHalf(start)) start--;
    if (isSecondHalf(old.length - end)) end--;
    this.view.dispatch({ changes: { from: start, to: old.length - end, insert: text.slice(start, text.length - end) } });
  }

  apply(edits: TextEdit[]): void {
    this.view.dispatch({ changes: changesOf(this.view.state.doc, edits), userEvent: "input.fix" });
  }

  reveal(position: Position, takesKeyboard: boolean): void {
    const anchor = offsetAt(this.view.state.doc, position);
    this.view.dispatch({ selection: { anchor }, effects: EditorView.scrollIntoView(anchor, { yMargin: 48 }) });
    if (takesKeyboard) this.view.focus();
  }

  private extensions(): Extension {
    const { workspace, view } = this;
    const { session } = workspace;
    return [
      // This comes first, so that the server has an edit before anything asks about it.
      EditorView.updateListener.of(({ docChanged, selectionSet, changes, startState }) => {
        if (docChanged) this.edited.fire(contentChanges(startState.doc, changes));
        if (docChanged || selectionSet) this.cursorMoved.fire();
      }),
      NONCE,
      EditorView.contentAttributes.of({ "aria-label": "The text of the net", "aria-describedby": "way-out" }),
      EditorView.lineWrapping,
      tooltips({ parent: byId("tooltips", HTMLElement) }),
      lineNumbers(),
      highlightActiveLine(),
      highlightActiveLineGutter(),
      highlightSpecialChars(),
      drawSelection(),
      bracketMatching(),
      history(),
      search({ top: true }),
      highlighting(session, view),
      diagnostics(session, view),
      hints(session, view),
      lenses(workspace),
      hover(session),
      completion(session),
      signatureHelp(session),
      commandKeys(workspace),
      keymap.of([...defaultKeymap, ...historyKeymap, ...searchKeymap]),
    ];
  }
}
