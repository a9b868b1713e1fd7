// What speaks the protocol: a process, or a worker with WebAssembly.

import type * as vscode from "vscode";
import type { MessageTransports } from "vscode-languageclient";

export const PATH_SETTING = "petrel.server.path";

export interface Backend {
  /** Which server this is, for the user. */
  name: string;
  transports: MessageTransports;
  /** The process that the server must not outlive. */
  parentId?: number;
  /** Gives the cause, once the server is gone. */
  ended: Promise<string>;
  kill(): void;
}

export interface Owner {
  log: vscode.LogOutputChannel;
  /** Tells the user of a fault that the backend has got over. */
  warn(message: string): void;
  /** Tells why the backend cannot work for now, or with nothing, that it works again. */
  setDown(why: string | undefined): void;
}

/** Fails with a message for the user. */
export type Launch = (owner: Owner) => Promise<Backend>;
