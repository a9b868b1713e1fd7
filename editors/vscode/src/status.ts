import * as vscode from "vscode";
import { DiagnosticSeverity } from "vscode-languageclient/node";
import type { Diagnostic } from "vscode-languageclient/node";
import { isNet } from "./documents";
import type { Server } from "./server";

interface Summary {
  done: boolean;
  verdicts: Record<string, boolean | null>;
}

interface Status {
  text: string;
  tooltip: string | vscode.MarkdownString;
  command: string;
  alarm?: "warning" | "error";
}

function statusOf(diagnostics: Diagnostic[] | undefined): Status {
  if (!diagnostics) return { text: "$(loading~spin) Petrel", tooltip: "Reading the net", command: "petrel.showPreview" };
  const count = (severity: DiagnosticSeverity): number => diagnostics.filter((one) => one.severity === severity).length;
  const errors = count(DiagnosticSeverity.Error);
  const summary = diagnostics.find(({ code }) => code === "summary");
  if (!summary) {
    const text = `$(error) ${String(errors)} ${errors === 1 ? "error" : "errors"} in the net`;
    return { text, tooltip: "A net with errors gets no verdicts", command: "workbench.actions.view.problems" };
  }
  const { done, verdicts } = summary.data as Summary;
  const rows = Object.entries(verdicts).map(([property, value]) => {
    const verdict = value === null ? (done ? "unknown" : "…") : value ? "yes" : "**no**";
    return `| ${property.replaceAll("_", " ")} | ${verdict} |`;
  });
  const alarm = errors > 0 ? "error" : count(DiagnosticSeverity.Warning) > 0 ? "warning" : undefined;
  const icon = done ? (alarm ?? (Object.values(verdicts).includes(null) ? "question" : "pass")) : "loading~spin";
  return {
    text: `$(${icon}) ${typeof summary.message === "string" ? summary.message : summary.message.value}`,
    tooltip: new vscode.MarkdownString(["| Petrel | |", "|:--|:--|", ...rows, "", "Click to see the net."].join("\n")),
    command: "petrel.showPreview",
    alarm,
  };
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
        : { text: "$(error) Petrel is down", tooltip: `${server.failure}\nClick to restart.`, command: "petrel.restartServer", alarm: "error" };
    Object.assign(item, { text, tooltip, command });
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
