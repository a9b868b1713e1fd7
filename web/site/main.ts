import { messageOf } from "../../editors/preview/host";
import { connectBars } from "./bars";
import { byId } from "./dom";
import { filesOf } from "./nets/files";
import { acceptFiles, openLink } from "./nets/opening";
import { ROOT_URI } from "./nets/paths";
import { Store } from "./nets/store";
import { arrangePanels } from "./panels/layout";
import { Connection } from "./server/connection";
import { Session } from "./server/session";
import { keepOffline } from "./updates";
import { Workspace } from "./workspace";

async function compile(url: string): Promise<WebAssembly.Module> {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`the host answered ${String(response.status)} for ${url}`);
  // Not every host knows the type, and a browser compiles no stream without it.
  const isTyped = response.headers.get("Content-Type") === "application/wasm";
  return isTyped ? WebAssembly.compileStreaming(response) : WebAssembly.compile(await response.arrayBuffer());
}

async function start(): Promise<void> {
  // The server starts first, and the page is built meanwhile.
  const module = compile(byId("wasm", HTMLLinkElement).href);
  const store = new Store();
  const session = new Session(new Connection(module, byId("main-script", HTMLScriptElement).dataset.worker ?? "", filesOf(store), ROOT_URI));
  const workspace = new Workspace(store, session);
  await openLink(workspace);
  if (session.net.isClosed) workspace.resume();
  window.addEventListener("hashchange", () => void openLink(workspace));

  const frame = byId("preview", HTMLIFrameElement);
  arrangePanels(workspace, frame);
  connectBars(workspace);
  acceptFiles(workspace, frame);
  module.catch((error: unknown) => { session.giveUp(messageOf(error)); });
  // Filling the cache would take time from the first verdicts.
  await new Promise((resolve) => { session.reported.on(resolve); });
  keepOffline();
}

void start();
