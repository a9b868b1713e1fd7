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
