import { lintGutter, nextDiagnostic, previousDiagnostic, setDiagnostics } from "@codemirror/lint";
import type { Extension } from "@codemirror/state";
import { keymap } from "@codemirror/view";
import type { EditorView } from "@codemirror/view";
import { element } from "../dom";
import { paragraphsOf } from "../markdown";
import type { Diagnostic } from "../server/requests";
import type { Session } from "../server/session";
import { spanOf } from "./positions";

const SEVERITIES = ["error", "warning", "info", "hint"] as const;

export function severityOf({ severity = 1 }: Diagnostic): (typeof SEVERITIES)[number] {
  return SEVERITIES[severity - 1];
}

/** Underlines the findings. What is left of an older text is dimmed by the editor's class `outdated`. */
export function diagnostics(session: Session, view: EditorView): Extension {
  const host = view.dom.parentElement;
  session.outdated.on(() => host?.classList.add("outdated"));
  session.reported.on(() => {
    host?.classList.toggle("outdated", !session.report);
    const shown = (session.report?.findings ?? []).map((finding) => ({
      ...spanOf(view.state.doc, finding.range),
      severity: severityOf(finding),
      message: finding.message,
      renderMessage: () => element("div", { className: "message" }, ...paragraphsOf(finding.message)),
    }));
    view.dispatch(setDiagnostics(view.state, shown));
  });
  return [lintGutter(), keymap.of([{ key: "F8", run: nextDiagnostic, shift: previousDiagnostic }])];
}
