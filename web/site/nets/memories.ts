import { parseMemory } from "../../../editors/preview/memory";
import type { Memory } from "../../../editors/preview/memory";
import { Shelf } from "./storage";

/** The pins, open parts and game of each net, by its URI. The preview works without them, so a failure to save is not told. */
export class Memories {
  private readonly shelf = new Shelf("picture");
  private readonly known = new Map<string, Memory>();

  of(uri: string): Readonly<Memory> {
    const memory = this.known.get(uri) ?? parseMemory(this.shelf.read(uri) ?? "{}");
    this.known.set(uri, memory);
    return memory;
  }

  update(uri: string, change: Memory): void {
    this.known.set(uri, { ...this.of(uri), ...change });
    this.shelf.write(uri, JSON.stringify(this.of(uri)));
  }

  forget(uri: string): void {
    this.known.delete(uri);
    this.shelf.write(uri, null);
  }
}
