// The playground as the preview's host. The preview's page is in a frame, as in VS Code, and so keeps its keys and styles.

import type { Host } from "../../../editors/preview/host";
import type { FromPage } from "../../../editors/preview/messages";
import { Preview } from "../../../editors/preview/preview";
import { positionAt } from "../editor/positions";
import type { OpenNet } from "../server/session";
import type { Workspace } from "../workspace";

const MOST_NODES = 150;
/** After the first verdicts, the frame waits so long for the others. */
const WAIT_FOR_VERDICTS_MS = 300;

function hostOf(workspace: Workspace, frame: HTMLIFrameElement): Host<OpenNet> {
  const { session, memories, view } = workspace;
  return {
    memories,
    request: (method, uri, params) => session.connection.request(method, { ...params, textDocument: { uri } }),
    post: (message) => frame.contentWindow?.postMessage(message, location.origin),
    isVisible: () => getComputedStyle(frame).visibility === "visible",
    maxNodes: () => MOST_NODES,
    cursorIn: (net) => {
      const { doc, selection } = view.state;
      return net === session.net ? { position: positionAt(doc, selection.main.head), hasSelection: !selection.main.empty } : undefined;
    },
    reveal: (net, start, edit) => {
      if (net === session.net) workspace.goTo({ uri: net.uri, range: { start, end: start } }, edit);
      return Promise.resolve();
    },
    reopen: () => Promise.resolve(session.net),
  };
}

/** The frame loads only after the first verdicts, since it shares the page's thread and has nothing to draw before them. */
export function showPicture(workspace: Workspace, frame: HTMLIFrameElement): Preview<OpenNet> {
  const { session, editor } = workspace;
  const host = hostOf(workspace, frame);
  const preview = new Preview(host, session.net);
  window.addEventListener("message", ({ source, origin, data }: MessageEvent<FromPage>) => {
    if (source === frame.contentWindow && origin === location.origin) preview.receive(data);
  });
  workspace.switched.on(() => {
    // A large file takes seconds to read, and until then the picture is of another net.
    host.post({ kind: "stale", reason: "Reading the net…" });
    preview.show(session.net);
  });
  const load = (): void => { frame.src ||= frame.dataset.src ?? ""; };
  session.reported.on(() => {
    if (!frame.src) setTimeout(load, session.report?.summary?.data.done === false ? WAIT_FOR_VERDICTS_MS : 0);
    if (session.report) preview.refresh();
    else host.post({ kind: "stale", reason: session.failure ?? null });
  });
  editor.cursorMoved.on(() => { preview.cursorMoved(); });
  return preview;
}
