import * as vscode from "vscode";
import { DiagnosticSeverity } from "vscode-languageclient";
import type { Diagnostic } from "vscode-languageclient";
import type { Summary } from "../../preview/protocol";
import { baseName, isNet } from "./documents";
import type { Server } from "./server";

interface Status {
  text: string;
  /** In Markdown. */
  tooltip: string;
  command: string;
  alarm?: "warning" | "error";
}

const SHOW_PROBLEMS = "workbench.actions.view.problems";

/** The status bar draws `$(name)` as an icon, and a headline may hold the user's names. */
function withoutIcons(text: string): string {
  return text.replaceAll("$(", "\\$(");
}

function asMarkdown(text: string): string {
  // Text is escaped with no-break spaces, which would keep the line from wrapping.
  return new vscode.MarkdownString().appendText(text).value.replaceAll("&nbsp;", " ");
}

function tooltipOf(message: string, { done, verdicts }: Summary, click: string): string {
  const rows = Object.entries(verdicts).map(([property, value]) => {
    const verdict = value === null ? (done ? "unknown" : "…") : value ? "yes" : "**no**";
    return `| ${property.replaceAll("_", " ")} | ${verdict} |`;
  });
  return [asMarkdown(message), "", "| Petrel | |", "|:--|:--|", ...rows, "", click].join("\n");
}

function statusOf(diagnostics: Diagnostic[] | undefined): Status {
  if (!diagnostics) return { text: "$(loading~spin) Petrel", tooltip: "Reading the net", command: "petrel.showPreview" };
  const count = (severity: DiagnosticSeverity): number => diagnostics.filter((one) => one.severity === severity).length;
  const errors = count(DiagnosticSeverity.Error);
  const diagnostic = diagnostics.find(({ code }) => code === "summary");
  if (!diagnostic) {
    const text = `$(error) ${String(errors)} ${errors === 1 ? "error" : "errors"} in the net`;
    return { text, tooltip: "A net with errors gets no verdicts", command: SHOW_PROBLEMS };
  }
  const summary = diagnostic.data as Summary;
  const message = typeof diagnostic.message === "string" ? diagnostic.message : diagnostic.message.value;
  if (summary.headline === undefined) return { text: "$(error) Petrel failed", tooltip: asMarkdown(message), command: SHOW_PROBLEMS, alarm: "error" };
  const headline = withoutIcons(summary.headline);
  if (summary.isSketch && errors === 0) return { text: `$(edit) ${headline}`, tooltip: "Click to read about the language", command: "petrel.showLanguage" };
  const alarm = errors > 0 ? "error" : count(DiagnosticSeverity.Warning) > 0 ? "warning" : undefined;
  const icon = summary.done ? (alarm ?? (Object.values(summary.verdicts).includes(null) ? "question" : "pass")) : "loading~spin";
  const [command, click] = errors > 0 ? [SHOW_PROBLEMS, "Click to see what fails."] : ["petrel.showPreview", "Click to see the net."];
  return { text: `$(${icon}) ${headline}`, tooltip: tooltipOf(message, summary, click), command, alarm };
}

/** Shows the verdicts of the current net in the status bar, and never those of an older text. */
export function showStatus(server: Server, current: () => vscode.TextDocument | undefined): vscode.Disposable & { update: () => void } {
  const item = vscode.window.createStatusBarItem("verdicts", vscode.StatusBarAlignment.Left);
  item.name = "Petrel verdicts";
  const update = (): void => {
    const document = current();
    if (!document || !isNet(document)) {
      item.hide();
      return;
    }
    const { text, tooltip, command, alarm }: Status =
      server.failure === undefined
        ? statusOf(server.diagnostics(document))
        : { text: "$(error) Petrel is down", tooltip: `${asMarkdown(server.failure)}\n\nClick to restart.`, command: "petrel.restartServer", alarm: "error" };
    const footer = asMarkdown(`File: ${baseName(document.uri)}${server.name === undefined ? "" : ` · Server: ${server.name}`}`);
    Object.assign(item, { text, command, tooltip: new vscode.MarkdownString(`${tooltip}\n\n${footer}`) });
    item.backgroundColor = alarm && new vscode.ThemeColor(`statusBarItem.${alarm}Background`);
    item.show();
  };
  update();
  const all = vscode.Disposable.from(
    item,
    server.onDidChange(update),
    vscode.window.onDidChangeActiveTextEditor(update),
    vscode.workspace.onDidChangeTextDocument(update),
    vscode.workspace.onDidOpenTextDocument(update),
  );
  return Object.assign(all, { update });
}
