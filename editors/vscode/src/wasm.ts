// The server as WebAssembly, in either kind of extension host.

import type * as vscode from "vscode";
import { AbstractMessageReader, AbstractMessageWriter } from "vscode-languageclient";
import type { DataCallback, Disposable } from "vscode-languageclient";
import type { Surroundings } from "../../../web/host/life";
import { WasmServer } from "../../../web/host/server";
import type { Message } from "../../../web/host/server";
import type { Backend, Owner } from "./backend";
import { readPacked } from "./files";

const EDIT = /^textDocument\/did(Open|Change|Close)$/;

class Reader extends AbstractMessageReader {
  deliver?: DataCallback;

  listen(callback: DataCallback): Disposable {
    this.deliver = callback;
    return { dispose: () => (this.deliver = undefined) };
  }
}

class Writer extends AbstractMessageWriter {
  constructor(
    private readonly send: (message: Message) => void,
    readonly end: () => void,
  ) {
    super();
  }

  write(message: Message): Promise<void> {
    this.send(message);
    return Promise.resolve();
  }
}

export async function launchWasm(extension: vscode.Uri, owner: Owner, place: string, host: Omit<Surroundings, "module">): Promise<Backend> {
  const module = await WebAssembly.compile(await readPacked(extension, "petrel.wasm"));
  const reader = new Reader();
  let isDown = false;
  const server = new WasmServer({
    ...host,
    module: Promise.resolve(module),
    onMessage: (message) => reader.deliver?.(message),
    onTrouble: (trouble) => {
      ({ isDown } = trouble);
      if (isDown) owner.setDown(trouble.message);
      else owner.warn(trouble.message);
    },
  });
  const send = (message: Message): void => {
    if (isDown && EDIT.test(message.method ?? "")) {
      isDown = false;
      owner.setDown(undefined);
    }
    server.send(message);
  };
  let tellEnd: (cause: string) => void;
  const ended = new Promise<string>((resolve) => (tellEnd = resolve));
  const kill = (): void => {
    server.dispose();
    tellEnd("its worker has ended");
  };
  return { name: `WebAssembly, ${place}`, transports: { reader, writer: new Writer(send, kill) }, ended, kill };
}
