// The browser's storage, which may be full or forbidden. It writes at once, so a reload right after a key loses nothing.

export class Shelf {
  private readonly prefix: string;

  constructor(
    name: string,
    private readonly area: "localStorage" | "sessionStorage" = "localStorage",
  ) {
    this.prefix = `petrel.${name}:`;
  }

  /** Gives nothing for a key of another shelf. */
  keyOf(storageKey: string): string | undefined {
    return storageKey.startsWith(this.prefix) ? storageKey.slice(this.prefix.length) : undefined;
  }

  keys(): string[] {
    try {
      return Object.keys(window[this.area]).flatMap((key) => this.keyOf(key) ?? []);
    } catch {
      return [];
    }
  }

  read(key: string): string | null {
    try {
      return window[this.area].getItem(this.prefix + key);
    } catch {
      return null;
    }
  }

  /** `null` removes the key. */
  write(key: string, value: string | null): "saved" | "full" | "forbidden" {
    try {
      if (value === null) window[this.area].removeItem(this.prefix + key);
      else window[this.area].setItem(this.prefix + key, value);
      return "saved";
    } catch (error) {
      return error instanceof DOMException && error.name === "QuotaExceededError" ? "full" : "forbidden";
    }
  }
}

export const preferences = new Shelf("preference");
