// The ways in for a new user: a blank net, the examples, the walkthrough and the manual.

import * as vscode from "vscode";
import { inWorkspace, openUnsaved } from "./files";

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

/** The first sentence of the comment that each example starts with. */
function firstSentence(content: string): string | undefined {
  const comment = /^(?:#.*\r?\n)+/.exec(content)?.[0].replace(/^#/gm, "") ?? /<!--([^]*?)-->/.exec(content)?.[1];
  return comment?.replace(/\s+/g, " ").trim().split(/(?<=\.) /)[0];
}

async function listExamples(folder: vscode.Uri): Promise<Example[]> {
  const examples: Example[] = [];
  for (const [name] of await vscode.workspace.fs.readDirectory(folder)) {
    const language = LANGUAGE_OF_EXTENSION[name.slice(name.lastIndexOf(".") + 1)];
    if (language === undefined) continue;
    const content = new TextDecoder().decode(await vscode.workspace.fs.readFile(vscode.Uri.joinPath(folder, name)));
    examples.push({ label: name, detail: firstSentence(content), language, content });
  }
  return examples.sort((one, other) => one.label.localeCompare(other.label));
}

/** Opens an unsaved copy, which the user can edit freely. */
export async function openExample(extension: vscode.Uri, where?: unknown): Promise<void> {
  const examples = listExamples(vscode.Uri.joinPath(extension, "dist", "examples"));
  const example = await vscode.window.showQuickPick(examples, { title: "Open an Example", matchOnDetail: true });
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
