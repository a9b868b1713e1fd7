// Starts the server. This small script runs well before main.ts, since a worker can only start while the page's thread is
// free, and to build the editor keeps that thread busy for long.

import { byId } from "../dom";
import { filesOf } from "../nets/files";
import { ROOT_URI } from "../nets/paths";
import { Store } from "../nets/store";
import { Connection } from "./connection";

async function compile(url: string): Promise<WebAssembly.Module> {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`the host answered ${String(response.status)} for ${url}`);
  // Not every host knows the type, and a browser compiles no stream without it.
  const isTyped = response.headers.get("Content-Type") === "application/wasm";
  return isTyped ? WebAssembly.compileStreaming(response) : WebAssembly.compile(await response.arrayBuffer());
}

export const module = compile(byId("wasm", HTMLLinkElement).href);
export const store = new Store();
export const connection = new Connection(module, byId("start-script", HTMLScriptElement).dataset.worker ?? "", filesOf(store), ROOT_URI);
