import { byId, element, fill } from "../dom";
import { oneAtATime } from "../events";
import { markdown } from "../markdown";
import type { Session } from "../server/session";
import type { Tabs } from "./tabs";

/** The server counts the markings for up to 3 s after it was first asked, and does not say when it has done. */
const ASKED_AGAIN_MS = [800, 4000];

/** The hover of the `net` line, which has the classes and the reason for each verdict. */
export function showReasons(session: Session, tabs: Tabs): void {
  const panel = byId("reasons", HTMLElement);
  const update = oneAtATime(async () => {
    const { report } = session;
    const hover = tabs.shows("reasons") && report?.summary ? await session.ask("textDocument/hover", { position: report.summary.range.start }) : null;
    if (hover === undefined) return;
    fill(panel, [hover ? markdown(hover.contents.value) : element("p", { className: "empty" }, "The reasons come with the verdicts.")]);
    panel.classList.remove("outdated");
  });
  let timers: number[] = [];
  const follow = (): void => {
    timers.forEach(clearTimeout);
    timers = ASKED_AGAIN_MS.map((delay) => window.setTimeout(update, delay));
    update();
  };
  session.outdated.on(() => { panel.classList.add("outdated"); });
  session.reported.on(follow);
  tabs.changed.on(follow);
}
