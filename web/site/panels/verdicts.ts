// The verdicts at a glance: one line, and a tile for each property.

import { byId, counted, element, fill, icon } from "../dom";
import { severityOf } from "../editor/diagnostics";
import { withCode } from "../markdown";
import type { Report, Session } from "../server/session";
import { sortProperties, wordingOf } from "./properties";

/** The verdicts of an older text are dimmed at once, and give way to "checking" if the new ones take longer than this. */
const PATIENCE_MS = 300;

type Answer = "yes" | "no" | "unknown" | "checking" | "none";
type Mood = "good" | "bad" | "warning" | "open" | "checking" | "sketch";

const ANSWER_ICONS: Record<Answer, string> = { yes: "check", no: "cross", unknown: "question", checking: "spinner", none: "dash" };
const MOOD_ICONS: Record<Mood, string> = { good: "check", bad: "cross", warning: "warning", open: "question", checking: "spinner", sketch: "pencil" };

function headlineOf({ summary, findings }: Report): [Mood, string] {
  const count = (severity: string): number => findings.filter((finding) => severityOf(finding) === severity).length;
  if (!summary) return ["sketch", `No verdicts: the text has ${counted(count("error"), "error")}`];
  const { done, verdicts, claims, isSketch, headline } = summary.data;
  if (headline === undefined) return ["bad", summary.message];
  if (isSketch) return ["sketch", headline];
  if (!done) return ["checking", headline];
  if (count("error") > 0) return ["bad", headline];
  if (count("warning") > 0) return ["warning", headline];
  return [Object.values(verdicts).includes(null) || claims?.undecided ? "open" : "good", headline];
}

function verdict(property: string, answer: Answer, isMain: boolean): HTMLElement {
  const { name, question, yes, no } = wordingOf(property);
  const meaning = { yes, no, unknown: "Unknown: Petrel could not decide", checking: question, none: question }[answer];
  const spoken = element("span", { className: "unseen" }, `: ${answer === "none" ? "no verdict" : answer}. `);
  const made = element("li", { title: question }, icon(ANSWER_ICONS[answer]), element("b", {}, name), spoken, isMain && element("small", {}, meaning));
  Object.assign(made.dataset, { property, answer });
  return made;
}

export function showVerdicts(session: Session): void {
  const [panel, headline] = [byId("results", HTMLElement), byId("headline", HTMLElement)];
  /** The last net's properties keep their tiles while there are no verdicts, so that nothing jumps as one types. */
  let properties: string[] = [];
  let timer: number | undefined;

  const draw = ([mood, line]: [Mood, string], answerTo: (property: string) => Answer, whole = ""): void => {
    const [main, others] = sortProperties(properties);
    headline.dataset.mood = mood;
    fill(headline, [element("span", { className: "badge" }, icon(MOOD_ICONS[mood])), element("span", { className: "words" }, ...withCode(line))]);
    fill(byId("main-verdicts", HTMLElement), main.map((property) => verdict(property, answerTo(property), true)));
    fill(byId("other-verdicts", HTMLElement), others.map((property) => verdict(property, answerTo(property), false)));
    byId("summary", HTMLElement).textContent = whole;
  };
  const drawChecking = (line: string): void => {
    panel.dataset.state = "checking";
    draw(["checking", line], () => "checking");
  };

  session.outdated.on(() => {
    panel.ariaBusy = "true";
    if (panel.dataset.state === "checking" || timer !== undefined) return;
    panel.dataset.state = "outdated";
    timer = window.setTimeout(drawChecking, PATIENCE_MS, "Checking…");
  });
  session.reported.on(() => {
    window.clearTimeout(timer);
    timer = undefined;
    const { report, failure } = session;
    const data = report?.summary?.data;
    const isDone = data?.done !== false;
    panel.ariaBusy = String(!isDone);
    panel.dataset.state = isDone ? "done" : "partial";
    if (!report) draw(["bad", failure ?? ""], () => "none");
    else if (!data || data.isSketch || data.headline === undefined) draw(headlineOf(report), () => "none");
    else {
      if (Object.keys(data.verdicts).length > 0) properties = Object.keys(data.verdicts);
      const open = isDone ? "unknown" : "checking";
      const answerTo = (property: string): Answer => (data.verdicts[property] === true ? "yes" : data.verdicts[property] === false ? "no" : open);
      draw(headlineOf(report), answerTo, report.summary?.message);
    }
  });
  drawChecking("Starting…");
}
