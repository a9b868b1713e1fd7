// The list of errors and warnings, each with its witness and its repairs.

import type { CodeAction, Range } from "vscode-languageserver-protocol";
import { showMenu } from "../dialogs/menu";
import { button, byId, counted, element, fill, icon } from "../dom";
import { severityOf } from "../editor/diagnostics";
import { witnessButtons } from "../editor/lenses";
import { oneAtATime } from "../events";
import { paragraphsOf, withCode } from "../markdown";
import { isFix } from "../server/requests";
import type { Diagnostic, Requests } from "../server/requests";
import type { Workspace } from "../workspace";

const MOST_LISTED = 30;
/** A repair takes a search, so only the first findings get theirs unasked, and only in a pause of the typing. */
const MOST_WITH_FIXES = 5;
const PAUSE_MS = 250;
const ICONS = { error: "cross", warning: "warning", info: "info", hint: "info" };

type Lens = NonNullable<Requests["textDocument/codeLens"]["result"]>[number];

function startsAlike({ start: one }: Range, { start: other }: Range): boolean {
  return one.line === other.line && one.character === other.character;
}

/** A lens starts where its finding does, but the server moves those on the net's first line to the summary. */
function ownerOf({ range }: Lens, findings: Diagnostic[]): Diagnostic | undefined {
  return findings.find((finding) => startsAlike(finding.range, range)) ?? findings.find((finding) => finding.range.start.line === range.start.line);
}

/** A line may have several findings, and the server gives the fixes of them all. */
function mends({ diagnostics }: CodeAction, finding: Diagnostic): boolean {
  return diagnostics?.some(({ code, range }) => code === finding.code && startsAlike(range, finding.range)) ?? true;
}

export class Findings {
  private readonly list = byId("findings", HTMLElement);
  private lenses: Lens[] = [];
  private fixes = new Map<Diagnostic, CodeAction[]>();
  private timer?: number;

  constructor(private readonly workspace: Workspace) {
    const { session } = workspace;
    session.outdated.on(() => { window.clearTimeout(this.timer); });
    session.reported.on(() => {
      [this.lenses, this.fixes] = [[], new Map<Diagnostic, CodeAction[]>()];
      this.draw();
      if (this.findings.length === 0) return;
      this.findWitnesses();
      if (session.report?.summary?.data.done !== false) this.findFixesSoon(PAUSE_MS);
    });
  }

  private get findings(): Diagnostic[] {
    return this.workspace.session.report?.findings ?? [];
  }

  private findFixesSoon(delay: number): void {
    window.clearTimeout(this.timer);
    this.timer = window.setTimeout(this.findFixes, delay);
  }

  private readonly findWitnesses = oneAtATime(async () => {
    const lenses = await this.workspace.session.ask("textDocument/codeLens", {});
    if (!lenses) return;
    this.lenses = lenses;
    this.draw();
  });

  private readonly findFixes = oneAtATime(async () => {
    const { session } = this.workspace;
    const { report } = session;
    const offered = new Set<string>();
    for (const finding of this.findings.slice(0, MOST_WITH_FIXES)) {
      const found = await session.ask("textDocument/codeAction", { range: finding.range, context: { diagnostics: [finding] } });
      if (session.report !== report) return;
      if (found?.some(({ disabled }) => disabled)) this.findFixesSoon(4 * PAUSE_MS);
      const fixes = (found ?? []).filter((fix) => mends(fix, finding) && !offered.has(JSON.stringify([fix.title, fix.edit])));
      for (const { title, edit } of fixes) offered.add(JSON.stringify([title, edit]));
      this.fixes.set(finding, fixes);
      this.draw();
    }
  });

  private draw(): void {
    const { findings } = this;
    const rows = findings.slice(0, MOST_LISTED).map((finding, index) => this.row(finding, index));
    if (findings.length > MOST_LISTED) rows.push(element("li", { className: "more" }, `And ${counted(findings.length - MOST_LISTED, "other")}. F8 in the text goes to the next.`));
    fill(this.list, rows);
  }

  /** A row may outlast the text that it was made for, so its buttons look up the current finding when they are pressed. */
  private row(finding: Diagnostic, index: number): HTMLElement {
    const { workspace } = this;
    const goThere = (): void => {
      const range = this.findings.at(index)?.range;
      if (range) workspace.goTo({ uri: workspace.session.net.uri, range });
    };
    const fix = (title: string): void => {
      const edit = this.fixes.get(this.findings[index])?.find((one) => one.title === title)?.edit;
      if (!edit) return;
      workspace.apply(edit);
      // The button is about to go, and the keyboard would be nowhere.
      byId("verdicts", HTMLElement).focus({ preventScroll: true });
    };
    const found = this.fixes.get(finding) ?? [];
    const [best, ...others] = found.filter(isFix).map(({ title }) => title);
    const remarks = found.filter((action) => !isFix(action)).map(({ title }) => element("p", { className: "note" }, ...withCode(title)));
    const showOthers = (): void => {
      const titles = (this.fixes.get(this.findings[index]) ?? []).filter(isFix).slice(1).map(({ title }) => title);
      if (titles.length > 0) showMenu("Fixes", titles.map((label) => ({ label, run: () => { fix(label); } })), more.getBoundingClientRect());
    };
    const more = Object.assign(button("chip fix", showOthers, `${String(others.length)} more`, icon("down")), { ariaHasPopup: "menu" });
    const actions = [
      ...this.lenses.filter((lens) => ownerOf(lens, this.findings) === finding).flatMap(({ command }) => witnessButtons(workspace, command)),
      Boolean(best) && button("chip fix", () => { fix(best); }, icon("wrench"), element("span", {}, ...withCode(best))),
      others.length > 0 && more,
    ];
    const line = button("link", goThere, `line ${String(finding.range.start.line + 1)}`);
    const [first, ...notes] = paragraphsOf(finding.message);
    return element(
      "li",
      { className: severityOf(finding) },
      icon(ICONS[severityOf(finding)]),
      element("div", { className: "message" }, line, first, element("div", { className: "actions" }, ...actions), ...notes, ...remarks),
    );
  }
}
