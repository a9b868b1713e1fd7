// The ways in for a new user: a blank net, the examples, the walkthrough and the manual.

import * as vscode from "vscode";
import { firstSentence } from "../../preview/examples";
import { inWorkspace, openUnsaved, readPacked } from "./files";

const LANGUAGE_OF_EXTENSION: Record<string, string | undefined> = { petri: "petri", net: "tina", pnml: "pnml" };

interface Example extends vscode.QuickPickItem {
  language: string;
  content: string;
}

/** The walkthrough asks for `"beside"`, so that its steps stay in sight. */
function columnFor(where: unknown): vscode.ViewColumn {
  return where === "beside" ? vscode.ViewColumn.Beside : vscode.ViewColumn.Active;
}

export function newNet(where?: unknown): Promise<void> {
  return openUnsaved({ language: "petri", content: "", viewColumn: columnFor(where) });
}

async function listExamples(extension: vscode.Uri): Promise<Example[]> {
  const read = async (...path: string[]): Promise<string> => new TextDecoder().decode(await readPacked(extension, ...path));
  const examples: Example[] = [];
  for (const name of JSON.parse(await read("examples.json")) as string[]) {
    const language = LANGUAGE_OF_EXTENSION[name.slice(name.lastIndexOf(".") + 1)];
    if (language === undefined) continue;
    const content = await read("examples", name);
    examples.push({ label: name, detail: firstSentence(content), language, content });
  }
  return examples.sort((one, other) => one.label.localeCompare(other.label));
}

/** Opens an unsaved copy, which the user can edit freely. */
export async function openExample(extension: vscode.Uri, where?: unknown): Promise<void> {
  const example = await vscode.window.showQuickPick(listExamples(extension), { title: "Open an Example", matchOnDetail: true });
  if (example) await openUnsaved({ ...example, target: inWorkspace(example.label), viewColumn: columnFor(where) });
}

export async function showLanguage(extension: vscode.Uri): Promise<void> {
  await vscode.commands.executeCommand("markdown.showPreviewToSide", vscode.Uri.joinPath(extension, "dist", "docs", "language.md"));
}

export async function getStarted({ id }: vscode.Extension<unknown>): Promise<void> {
  const open = (): Thenable<unknown> => vscode.commands.executeCommand("workbench.action.openWalkthrough", `${id}#start`);
  // VS Code reads the extensions' walkthroughs only when its welcome page first opens, and shows another one meanwhile.
  await open();
  await open();
}
