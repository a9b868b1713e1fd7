// The user's nets. Each has a key of its own in the storage, and every tab follows what the others write.

import { Signal } from "../events";
import { nameOf, numbered, withoutExtension } from "./paths";
import type { NetFile } from "./paths";
import { Shelf } from "./storage";

/** A longer text takes too long to write at every key, so it is written after a pause, and when the page is left. */
const LONG_TEXT = 100_000;
const PAUSE_MS = 400;

export interface StoredNet {
  text: string;
  modified: number;
  /** An example that was never edited is nobody's work: it is not listed, and another file may take its name. */
  isExample?: boolean;
}

function parse(json: string | null): StoredNet | undefined {
  try {
    const { text, modified, isExample } = JSON.parse(json ?? "") as Record<string, unknown>;
    return typeof text === "string" ? { text, modified: Number(modified) || 0, isExample: isExample === true } : undefined;
  } catch {
    return undefined;
  }
}

export class Store {
  /** A net has come, gone or changed. */
  readonly changed = new Signal<{ path: string; isByOtherTab: boolean }>();
  /** `failures` may have changed. */
  readonly saved = new Signal();
  /** Two tabs changed a net without seeing each other. The other tab's text is now at `copy`. */
  readonly forked = new Signal<{ path: string; copy: string }>();
  /** The nets that are in this tab only, and why. */
  readonly failures = new Map<string, "full" | "forbidden">();
  private readonly shelf = new Shelf("net");
  private readonly nets = new Map<string, StoredNet>();
  /** What this tab last read or wrote, by which it knows that another tab has written since. */
  private readonly seen = new Map<string, string | null>();
  private readonly unsaved = new Set<string>();
  private timer?: number;

  constructor() {
    const readAll = (): void => {
      for (const path of new Set([...this.nets.keys(), ...this.shelf.keys()])) this.read(path);
    };
    readAll();
    window.addEventListener("storage", ({ key }) => {
      const path = this.shelf.keyOf(key ?? "");
      if (path !== undefined) this.read(path);
    });
    // A tab that the browser has put to sleep misses events.
    document.addEventListener("visibilitychange", () => {
      if (document.hidden) this.save();
      else readAll();
    });
    window.addEventListener("beforeunload", (event) => {
      this.save();
      if (this.workAtRisk.length > 0) event.preventDefault();
    });
  }

  get workAtRisk(): string[] {
    return [...this.failures.keys()].filter((path) => this.isWork(path));
  }

  get paths(): string[] {
    return [...this.nets.keys()];
  }

  /** The user's own nets, the last changed first. */
  get work(): (StoredNet & NetFile)[] {
    return [...this.nets].flatMap(([path, net]) => (net.isExample ? [] : [{ path, ...net }])).sort((one, other) => other.modified - one.modified);
  }

  get(path: string): StoredNet | undefined {
    return this.nets.get(path);
  }

  isWork(path: string): boolean {
    return this.nets.has(path) && !this.nets.get(path)?.isExample;
  }

  put(path: string, text: string, isExample = false): void {
    // The server tells the versions of a file by this number, so it grows even within a millisecond.
    const modified = Math.max(Date.now(), (this.nets.get(path)?.modified ?? 0) + 1);
    this.nets.set(path, { text, modified, isExample });
    this.unsaved.add(path);
    if (text.length < LONG_TEXT) this.save([path]);
    window.clearTimeout(this.timer);
    if (this.unsaved.size > 0) this.timer = window.setTimeout(() => { this.save(); }, PAUSE_MS);
    this.changed.fire({ path, isByOtherTab: false });
  }

  remove(path: string): void {
    for (const known of [this.nets, this.seen, this.unsaved, this.failures]) known.delete(path);
    this.shelf.write(path, null);
    this.save();
    this.changed.fire({ path, isByOtherTab: false });
  }

  /** The first of `path`, `path-2`, … that holds nobody's work. */
  freePath(path: string): string {
    let number = 1;
    while (this.isWork(numbered(path, number))) number++;
    return numbered(path, number);
  }

  /**
   * Adds files without overwriting any work, and gives their paths. Where a name is taken by another text, one file gets
   * a number, and several get a folder, in which their imports still find each other.
   */
  adopt(given: NetFile[], isExample = false): string[] {
    const files = given.map(({ path, text }) => ({ path, text: text.replace(/\r\n?/g, "\n") }));
    const folder = withoutExtension(nameOf(files[0].path));
    for (let number = 1; ; number++) {
      const place = (path: string): string => (files.length === 1 || number === 1 ? numbered(path, number) : `${folder}-${String(number)}/${path}`);
      const placed = files.map(({ path, text }) => ({ path: place(path), text }));
      if (placed.some(({ path, text }) => this.isWork(path) && this.get(path)?.text !== text)) continue;
      // What an example imports must stay as it is, since the example may yet be edited.
      for (const { path, text } of placed) if (!this.isWork(path)) this.put(path, text, isExample && path === placed[0].path);
      return placed.map(({ path }) => path);
    }
  }

  save(paths: Iterable<string> = this.unsaved): void {
    for (const path of paths) {
      this.rescueOtherTabs(path);
      const json = JSON.stringify(this.nets.get(path));
      const outcome = this.shelf.write(path, json);
      if (outcome === "saved") {
        this.seen.set(path, json);
        this.unsaved.delete(path);
        this.failures.delete(path);
      } else this.failures.set(path, outcome);
    }
    this.saved.fire();
  }

  /** Keeps what another tab has written at a path, which this one is about to overwrite unseen. */
  private rescueOtherTabs(path: string): void {
    const json = this.shelf.read(path);
    const theirs = json === this.seen.get(path) ? undefined : parse(json);
    this.seen.set(path, json);
    if (!theirs || theirs.isExample || theirs.text === this.nets.get(path)?.text) return;
    let number = 2;
    while (this.nets.has(numbered(path, number)) || this.shelf.read(numbered(path, number)) !== null) number++;
    const copy = numbered(path, number);
    this.nets.set(copy, theirs);
    this.unsaved.add(copy);
    this.save([copy]);
    this.forked.fire({ path, copy });
  }

  private read(path: string): void {
    const json = this.shelf.read(path);
    if (this.unsaved.has(path) || json === this.seen.get(path)) return;
    this.seen.set(path, json);
    const net = parse(json);
    if (net) this.nets.set(path, net);
    else this.nets.delete(path);
    this.changed.fire({ path, isByOtherTab: true });
  }
}
