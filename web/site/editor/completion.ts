// Tab takes a completion, and Enter only breaks the line.

import { acceptCompletion, autocompletion, completionKeymap, insertCompletionText, pickedCompletion, snippet } from "@codemirror/autocomplete";
import type { Completion, CompletionContext, CompletionResult } from "@codemirror/autocomplete";
import { Prec } from "@codemirror/state";
import type { Extension } from "@codemirror/state";
import { keymap } from "@codemirror/view";
import type { CompletionItem, TextEdit } from "vscode-languageserver-protocol";
import type { Session } from "../server/session";
import { positionAt, spanOf } from "./positions";

const SNIPPET = 2;
const [INVOKED, BY_SIGN] = [1, 2] as const;
/** The protocol's kinds of item, by the semantic token of the same colour. */
const KINDS: Record<number, string | undefined> = { 3: "function", 6: "variable", 7: "class", 9: "namespace", 10: "property", 13: "enum", 14: "keyword", 20: "enumMember", 21: "enumMember" };

/** CodeMirror wants braces around every field, and no backslash before `$` or another backslash. */
function templateOf(source: string): string {
  return source.replace(/\\([$\\])|\$(\d+)/g, (_, escaped?: string, field?: string) => escaped ?? `\${${field ?? ""}}`);
}

/** `beyond` is the length of the rest of the word after the cursor, which the item replaces too. */
function optionOf(item: CompletionItem, beyond: number): Completion {
  const text = item.textEdit?.newText ?? item.label;
  return {
    label: item.filterText ?? item.label,
    displayLabel: item.filterText === undefined ? undefined : item.label,
    sortText: item.sortText,
    detail: item.detail,
    info: typeof item.documentation === "string" ? item.documentation : undefined,
    type: KINDS[item.kind ?? 0] ?? "text",
    apply: (view, option, from, to) => {
      if (item.insertTextFormat === SNIPPET) snippet(templateOf(text))(view, option, from, to + beyond);
      else view.dispatch({ ...insertCompletionText(view.state, text, from, to + beyond), annotations: pickedCompletion.of(option) });
    },
  };
}

async function complete(session: Session, { state: { doc }, pos, explicit }: CompletionContext): Promise<CompletionResult | null> {
  const before = doc.sliceString(Math.max(0, pos - 2), pos);
  const sign = explicit ? undefined : /[."/]$/.exec(before)?.[0];
  if (!explicit && sign === undefined && !/\p{XID_Continue}$/u.test(before)) return null;
  const context = sign === undefined ? { triggerKind: INVOKED } : { triggerKind: BY_SIGN, triggerCharacter: sign };
  const list = await session.ask("textDocument/completion", { position: positionAt(doc, pos), context });
  const edit = list?.items.at(0)?.textEdit as TextEdit | undefined;
  if (!list || !edit) return null;
  const { from, to } = spanOf(doc, edit.range);
  const options = list.items.map((item) => optionOf(item, Math.max(0, to - pos)));
  return { from, options, validFor: list.isIncomplete ? undefined : /^\p{XID_Continue}*$/u };
}

export function completion(session: Session): Extension {
  return [
    Prec.highest(keymap.of([{ key: "Tab", run: acceptCompletion }, ...completionKeymap.filter(({ key }) => key !== "Enter")])),
    autocompletion({ override: [(context) => complete(session, context)], defaultKeymap: false, interactionDelay: 0, activateOnTypingDelay: 30 }),
  ];
}
