// The text, the results and the picture: side by side, or on a phone one at a time.

import { byId } from "../dom";
import type { Workspace } from "../workspace";
import { Findings } from "./findings";
import { showPicture } from "./picture";
import { showReasons } from "./reasons";
import { makeSplitter } from "./splitters";
import { Tabs } from "./tabs";
import { TracePanel } from "./trace";
import { showVerdicts } from "./verdicts";

export function arrangePanels(workspace: Workspace, frame: HTMLIFrameElement): void {
  const [views, results] = [new Tabs(byId("views", HTMLElement)), new Tabs(byId("result-tabs", HTMLElement))];
  const [preview, trace] = [showPicture(workspace, frame), new TracePanel(workspace, results)];
  showVerdicts(workspace.session);
  new Findings(workspace);
  showReasons(workspace.session, results);
  for (const id of ["columns", "rows"]) makeSplitter(byId(id, HTMLElement), byId("panels", HTMLElement));

  views.changed.on(() => { preview.refresh(); });
  // The picture is not drawn while it is out of sight, and a wider window brings it back.
  new ResizeObserver(() => { if (!views.shows("drawing")) preview.refresh(); }).observe(frame);
  byId("headline", HTMLElement).onclick = () => {
    views.select("results");
    results.select("verdicts");
  };
  workspace.switched.on(() => { results.select("verdicts"); });
  workspace.wantsText.on(() => { views.select("text"); });
  workspace.wantsTrace.on((id) => {
    views.select("results");
    trace.show(id);
    byId("trace", HTMLElement).focus();
  });
  workspace.wantsPicture.on((id) => {
    views.select("drawing");
    preview.play({ kind: "witness", id });
    frame.contentDocument?.getElementById("picture")?.focus();
  });
}
