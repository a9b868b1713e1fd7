// The server in WebAssembly has no disk, and asks its host for every file that is not open.

export interface Entry {
  name: string;
  isFolder: boolean;
}

export interface Stamp {
  /** Any number that changes when the file does. */
  modified: number;
  size: number;
}

/** Each takes a URI with the scheme of an open document, and gives `undefined` where there is no such file or folder. */
export interface Files {
  /** Gives nothing for what is no plain file. */
  stamp(uri: string): Promise<Stamp | undefined>;
  /** The message of a rejection tells the user why the file cannot be read, as in "it is no plain file". */
  read(uri: string): Promise<Uint8Array | undefined>;
  list(uri: string): Promise<Entry[] | undefined>;
}

/** What the server asks in a `petrel/file` request. */
export interface FileQuestion {
  verb: keyof Files;
  uri: string;
}

/** One byte more than the server reads, so that it can say why it refuses a larger file. */
const MOST_BYTES = (64 << 20) + 1;
/** A call takes only so many arguments. */
const CHUNK = 1 << 13;

/** Bytes as the server takes them in JSON: one character for each. */
export function asCharacters(bytes: Uint8Array): string {
  let text = "";
  for (let at = 0; at < Math.min(bytes.length, MOST_BYTES); at += CHUNK) text += String.fromCharCode(...bytes.subarray(at, at + CHUNK));
  return text;
}

export async function answer(files: Files, { verb, uri }: FileQuestion): Promise<unknown> {
  const found = await files[verb](uri);
  return verb === "read" && found ? asCharacters(found as Uint8Array) : (found ?? null);
}
