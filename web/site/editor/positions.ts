// The protocol counts lines and UTF-16 units from 0, and the editor counts UTF-16 units from the start of the text.

import { ChangeSet, Text } from "@codemirror/state";
import type { Position, Range, TextDocumentContentChangeEvent, TextEdit } from "vscode-languageserver-protocol";

export function positionAt(text: Text, offset: number): Position {
  const { number, from } = text.lineAt(offset);
  return { line: number - 1, character: offset - from };
}

export function rangeAt(text: Text, { from, to }: { from: number; to: number }): Range {
  return { start: positionAt(text, from), end: positionAt(text, to) };
}

export function offsetAt(text: Text, { line, character }: Position): number {
  if (line >= text.lines) return text.length;
  const { from, to } = text.line(line + 1);
  return Math.min(from + character, to);
}

export function spanOf(text: Text, { start, end }: Range): { from: number; to: number } {
  return { from: offsetAt(text, start), to: offsetAt(text, end) };
}

export function changesOf(text: Text, edits: TextEdit[]): ChangeSet {
  return ChangeSet.of(edits.map(({ range, newText }) => ({ ...spanOf(text, range), insert: newText })), text.length);
}

export function applyToText(source: string, edits: TextEdit[]): string {
  const text = Text.of(source.split("\n"));
  return changesOf(text, edits).apply(text).toString();
}

/** The last comes first, so that each range holds in the text that those before it leave. */
export function contentChanges(before: Text, changes: ChangeSet): TextDocumentContentChangeEvent[] {
  const events: TextDocumentContentChangeEvent[] = [];
  changes.iterChanges((from, to, _from, _to, inserted) => events.push({ range: rangeAt(before, { from, to }), text: inserted.toString() }));
  return events.reverse();
}
