// JSON-RPC with the language server, which runs as WebAssembly in a worker.

import type { InitializeResult } from "vscode-languageserver-protocol";
import { browserThread } from "../../host/browser";
import type { Files } from "../../host/files";
import { WasmServer } from "../../host/server";
import type { Message, Trouble } from "../../host/server";
import { Signal } from "../events";
import { CAPABILITIES } from "./requests";

/** A phone's browser ends a tab that takes much more memory. */
const MEMORY_MIB = 256;
const SETTINGS = { analysis: { memoryLimit: MEMORY_MIB }, completion: { enterAccepts: false } };

export class Connection {
  /** The server's notifications, and its requests, none of which needs more than an empty answer. */
  readonly told = new Signal<{ method: string; params: unknown }>();
  readonly troubled = new Signal<Trouble>();
  readonly initialized: Promise<InitializeResult>;
  private readonly server: WasmServer;
  private readonly waiting = new Map<unknown, (answer: Message) => void>();
  private lastId = 0;
  private hasFailedToStart = false;

  constructor(module: Promise<WebAssembly.Module>, workerUrl: string, files: Files, rootUri: string) {
    this.server = new WasmServer({
      module,
      spawn: () => browserThread(workerUrl),
      files,
      onMessage: (message) => { this.receive(message); },
      onTrouble: (trouble) => { this.troubled.fire(trouble); },
    });
    const params = { processId: null, capabilities: CAPABILITIES, initializationOptions: SETTINGS, workspaceFolders: [{ uri: rootUri, name: "nets" }] };
    this.initialized = this.call(++this.lastId, "initialize", params);
    this.initialized.catch(() => { this.hasFailedToStart = true; });
    this.notify("initialized", {});
  }

  /** Petrel's server takes its messages in order, so this need not wait for the answer to `initialize`. */
  notify(method: string, params: object): void {
    if (!this.hasFailedToStart) this.server.send({ jsonrpc: "2.0", method, params });
  }

  /** A cancelled request fails at once. */
  async request<Result>(method: string, params: object, signal?: AbortSignal): Promise<Result> {
    await this.initialized;
    signal?.throwIfAborted();
    const id = ++this.lastId;
    const cancel = (): void => {
      this.notify("$/cancelRequest", { id });
      this.receive({ jsonrpc: "2.0", id, error: { code: -32800, message: "The text has changed meanwhile." } });
    };
    signal?.addEventListener("abort", cancel);
    try {
      return await this.call(id, method, params);
    } finally {
      signal?.removeEventListener("abort", cancel);
    }
  }

  private call<Result>(id: number, method: string, params: object): Promise<Result> {
    return new Promise((resolve, reject) => {
      this.waiting.set(id, ({ result, error }) => {
        if (error) reject(Object.assign(new Error(error.message), { code: error.code }));
        else resolve(result as Result);
      });
      this.server.send({ jsonrpc: "2.0", id, method, params });
    });
  }

  private receive(message: Message): void {
    const { id, method, params } = message;
    if (method === undefined) {
      this.waiting.get(id)?.(message);
      this.waiting.delete(id);
      return;
    }
    if (id !== undefined) this.server.send({ jsonrpc: "2.0", id, result: null });
    this.told.fire({ method, params });
  }
}
