import { messageOf } from "../../editors/preview/host";
import { connectBars } from "./bars";
import { byId } from "./dom";
import { acceptFiles, openLink } from "./nets/opening";
import { arrangePanels } from "./panels/layout";
import { Session } from "./server/session";
import { connection, module, store } from "./server/start";
import { keepOffline } from "./updates";
import { Workspace } from "./workspace";

async function start(): Promise<void> {
  const session = new Session(connection);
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
