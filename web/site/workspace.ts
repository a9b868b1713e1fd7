// Keeps the editor, the server and the store on the same text, and goes from one net to another.

import type { EditorView } from "@codemirror/view";
import type { Location, WorkspaceEdit } from "vscode-languageserver-protocol";
import { Editor } from "./editor/editor";
import { applyToText } from "./editor/positions";
import { Signal } from "./events";
import { Memories } from "./nets/memories";
import { isPetri, isValidPath, pathOf, uriOf, withImports } from "./nets/paths";
import type { NetFile } from "./nets/paths";
import { preferences, Shelf } from "./nets/storage";
import type { Store } from "./nets/store";
import type { Session } from "./server/session";
import { toast } from "./toasts";

const FIRST_EXAMPLE = "pool.petri";

export class Workspace {
  /** Another net is shown. */
  readonly switched = new Signal();
  /** The user wants to play the witness with this id, to see it as a table, or to type. */
  readonly wantsPicture = new Signal<string>();
  readonly wantsTrace = new Signal<string>();
  readonly wantsText = new Signal();
  readonly memories = new Memories();
  readonly editor = new Editor(this);
  private readonly thisTab = new Shelf("tab", "sessionStorage");

  constructor(
    readonly store: Store,
    readonly session: Session,
  ) {
    this.editor.edited.on((changes) => {
      session.edit(changes);
      const { text } = this.editor;
      if (store.get(this.path)?.text !== text) store.put(this.path, text);
    });
    store.changed.on(({ path, isByOtherTab }) => {
      if (path !== this.path) {
        if (isPetri(path) && this.imports(path)) session.otherFileChanged(path);
      } else if (isByOtherTab) this.followOtherTab();
    });
    store.forked.on(({ path, copy }) => {
      toast(`Another tab changed ${path} too. Its text is kept as ${copy}, under My nets.`, { isProblem: true });
    });
  }

  get path(): string {
    return this.session.net.path;
  }

  get view(): EditorView {
    return this.editor.view;
  }

  /** The net that is shown, and then those that it imports. */
  get model(): NetFile[] {
    return withImports(this.path, (path) => this.store.get(path)?.text);
  }

  /** Shows what this tab showed last, or else what any tab did, or else the first example. */
  resume(): void {
    const paths = [this.thisTab.read("net"), preferences.read("net"), this.store.work.at(0)?.path];
    const path = paths.find((one) => typeof one === "string" && this.store.get(one));
    if (path) this.show(path);
    else this.openExample(FIRST_EXAMPLE);
  }

  show(path: string): void {
    const net = this.store.get(path);
    if (!net || path === this.path) return;
    this.session.open(path, net.text, () => { this.editor.load(path, net.text); });
    for (const shelf of [this.thisTab, preferences]) shelf.write("net", path);
    this.switched.fire();
  }

  /** Adds files beside the user's nets, and shows the first. */
  openNew(files: NetFile[], isExample = false): void {
    const before = new Map(this.store.paths.map((path) => [path, this.store.get(path)?.text]));
    const paths = this.store.adopt(files, isExample);
    for (const path of paths) if (before.get(path) !== this.store.get(path)?.text) this.memories.forget(uriOf(path));
    // The file may have replaced the unedited example that is shown.
    this.editor.replace(this.store.get(this.path)?.text ?? this.editor.text);
    this.show(paths[0]);
    if (paths[0] !== files[0].path) toast(`This is ${paths[0]}. What you had before is unchanged, under My nets.`);
  }

  openExample(name: string): void {
    this.openNew(withImports(name, (path) => EXAMPLES.find((example) => example.name === path)?.text), true);
  }

  /** Fails with a message for the user. */
  renameNet(from: string, to: string): void {
    const net = this.store.get(from);
    if (!net || from === to) return;
    if (!isValidPath(to)) throw new Error("Give a name such as line.petri or lib/machine.petri.");
    if (this.store.isWork(to)) throw new Error(`You have a net named ${to} already.`);
    this.memories.forget(uriOf(to));
    this.memories.update(uriOf(to), this.memories.of(uriOf(from)));
    this.store.put(to, net.text);
    if (to === this.path) this.editor.replace(net.text);
    if (from === this.path) this.show(to);
    this.store.remove(from);
    this.memories.forget(uriOf(from));
  }

  /** Gives what undoes it. */
  removeNet(path: string): () => void {
    const [net, memory] = [this.store.get(path), this.memories.of(uriOf(path))];
    this.store.remove(path);
    this.memories.forget(uriOf(path));
    if (path === this.path) this.leaveRemovedNet();
    return () => {
      if (!net) return;
      this.openNew([{ path, text: net.text }]);
      this.memories.update(this.session.net.uri, memory);
    };
  }

  goTo({ uri, range }: Location, takesKeyboard = true): void {
    const path = pathOf(uri) ?? "";
    this.show(path);
    if (path !== this.path) return;
    if (takesKeyboard) this.wantsText.fire();
    this.editor.reveal(range.start, takesKeyboard);
  }

  /** Applies an answer about the current text. */
  apply({ changes = {} }: WorkspaceEdit): void {
    const others: string[] = [];
    for (const [uri, edits] of Object.entries(changes)) {
      const path = pathOf(uri) ?? "";
      const net = this.store.get(path);
      if (path === this.path) this.editor.apply(edits);
      else if (net) {
        this.store.put(path, applyToText(net.text, edits));
        others.push(path);
      }
    }
    if (others.length > 0) toast(`This also changed ${others.join(", ")}.`);
  }

  /** Whether the net that is shown imports a path, where there need be no file any more. */
  private imports(wanted: string): boolean {
    return withImports(this.path, (path) => (path === wanted ? "" : this.store.get(path)?.text)).some(({ path }) => path === wanted);
  }

  private followOtherTab(): void {
    const net = this.store.get(this.path);
    if (net) this.editor.replace(net.text);
    else {
      toast(`Another tab has renamed or deleted ${this.path}.`);
      this.leaveRemovedNet();
    }
  }

  private leaveRemovedNet(): void {
    const latest = this.store.work.at(0);
    if (latest) this.show(latest.path);
    else this.openExample(FIRST_EXAMPLE);
  }
}
