import * as vscode from "vscode";
import { baseName, isNet, withoutLinks } from "./documents";
import type { Format } from "./protocol";
import type { Server } from "./server";

const FORMATS: (vscode.QuickPickItem & { to: Format; extension: string })[] = [
  { to: "svg", extension: "svg", label: "SVG", description: "a picture" },
  { to: "tikz", extension: "tex", label: "TikZ", description: "a figure for LaTeX" },
  { to: "dot", extension: "dot", label: "DOT", description: "for Graphviz" },
  { to: "pnml", extension: "pnml", label: "PNML", description: "for other Petri net tools" },
  { to: "net", extension: "net", label: "Tina" },
  { to: "petri", extension: "petri", label: "Petri" },
];

function withExtension(uri: vscode.Uri, extension: string): vscode.Uri {
  return uri.with({ path: `${uri.path.replace(/\.[^./]*$/, "")}.${extension}` });
}

async function convert(server: Server, uri: vscode.Uri, to: Format): Promise<string> {
  const { text, warnings } = await server.request("petrel/convert", uri, { to });
  if (warnings.length > 0) void vscode.window.showWarningMessage(withoutLinks(`${baseName(uri)}: ${warnings.join("; ")}`));
  return text;
}

/** Opens a PNML or Tina file as an unsaved `.petri` document, which saves beside it unless that name is taken. */
export async function openAsPetri(server: Server, given?: vscode.Uri): Promise<void> {
  const active = vscode.window.activeTextEditor?.document;
  let uri = given ?? (active && (active.languageId === "tina" || /\.pnml$/i.test(active.uri.path)) ? active.uri : undefined);
  uri ??= (await vscode.window.showOpenDialog({ title: "Open as .petri", filters: { "Petri nets": ["pnml", "xml", "net"] } }))?.at(0);
  if (!uri) return;
  const source = vscode.workspace.textDocuments.find((document) => document.uri.toString() === uri.toString());
  if (source?.isDirty && !isNet(source)) throw new Error(`Save ${baseName(uri)} first: Petrel reads it from the disk.`);

  const content = await convert(server, uri, "petri");
  const target = withExtension(uri, "petri");
  const taken =
    uri.scheme !== "file" ||
    vscode.workspace.textDocuments.some((document) => document.uri.path === target.path) ||
    (await vscode.workspace.fs.stat(target).then(Boolean, () => false));
  const document = await (taken
    ? vscode.workspace.openTextDocument({ language: "petri" })
    : vscode.workspace.openTextDocument(target.with({ scheme: "untitled" })));
  const edit = new vscode.WorkspaceEdit();
  edit.insert(document.uri, new vscode.Position(0, 0), content);
  await vscode.workspace.applyEdit(edit);
  await vscode.window.showTextDocument(document, { selection: new vscode.Range(0, 0, 0, 0) });
}

export async function exportNet(server: Server, { uri }: vscode.TextDocument): Promise<void> {
  const format = await vscode.window.showQuickPick(FORMATS, { title: `Export ${baseName(uri)} as` });
  if (!format) return;
  const text = await convert(server, uri, format.to);
  const target = await vscode.window.showSaveDialog({
    defaultUri: uri.scheme === "file" ? withExtension(uri, format.extension) : undefined,
    filters: { [format.label]: [format.extension] },
  });
  if (target) await vscode.workspace.fs.writeFile(target, Buffer.from(text));
}
