import * as vscode from "vscode";
import { FORMATS } from "../../preview/formats";
import type { ExportFormat } from "../../preview/formats";
import { baseName, isNet, withoutLinks } from "./documents";
import { inWorkspace, isTaken, mayBeSame, openUnsaved } from "./files";
import type { Memories } from "./memory";
import type { Server } from "./server";

function withEnding(uri: vscode.Uri, ending: string): vscode.Uri {
  return uri.with({ path: uri.path.replace(/\.[^./]*$/, "") + ending });
}

/** A message with a button is shown in full. Without one, all but its first line would be folded away. */
function report(success: string, losses: string[], button: string): Thenable<string | undefined> {
  if (losses.length === 0) return vscode.window.showInformationMessage(withoutLinks(`${success}.`), button);
  return vscode.window.showWarningMessage(withoutLinks(`${success}, but ${losses.join("; ")}.`), button);
}

/** Opens a net of another format as an unsaved `.petri` document, which saves beside it unless that name is taken. */
export async function openAsPetri(server: Server, given?: vscode.Uri): Promise<void> {
  const active = vscode.window.activeTextEditor?.document;
  let uri = given ?? (active && active.languageId !== "petri" && (isNet(active) || active.languageId === "xml") ? active.uri : undefined);
  uri ??= (await vscode.window.showOpenDialog({ title: "Open as .petri", filters: { "Petri nets": ["pnml", "tapn", "xml", "net", "ndr", "lola", "apt", "ll_net", "g"] } }))?.at(0);
  if (!uri) return;
  const source = vscode.workspace.textDocuments.find((document) => document.uri.toString() === uri.toString());
  if (source?.isDirty && !isNet(source)) throw new Error(`Save ${baseName(uri)} first: Petrel reads it from the disk.`);

  const { text, warnings } = await server.request("petrel/convert", uri, { to: "petri" });
  await openUnsaved({ language: "petri", content: text, target: withEnding(uri, ".petri") });
  if (warnings.length > 0) void report(`This is the net of ${baseName(uri)}`, warnings, "OK");
}

/** A picture may replace an older one. A model gets a name that no file has, so that Enter overwrites nobody's source. */
async function proposeTarget(source: vscode.Uri, { extension, isModel }: ExportFormat): Promise<vscode.Uri | undefined> {
  const base = source.scheme === "untitled" ? inWorkspace(source.path.includes("/") ? baseName(source) : "net") : source;
  if (!base) return undefined;
  let target = withEnding(base, `.${extension}`);
  for (let attempt = 1; mayBeSame(target, source) || (isModel && (await isTaken(target))); attempt++) {
    target = withEnding(base, `-export${attempt === 1 ? "" : String(attempt)}.${extension}`);
  }
  return target;
}

export async function exportNet(server: Server, { uri }: vscode.TextDocument, memories: Memories): Promise<void> {
  const format = await vscode.window.showQuickPick(FORMATS, { title: `Export ${baseName(uri)} as` });
  if (!format) return;
  await memories.load(uri);
  const { arrangement, boxes } = memories.of(uri);
  const { text, warnings } = await server.request("petrel/convert", uri, { to: format.to, arrangement, parts: boxes });
  const target = await vscode.window.showSaveDialog({ defaultUri: await proposeTarget(uri, format), filters: { [format.label]: [format.extension] } });
  if (!target) return;
  if (mayBeSame(target, uri)) throw new Error(`Nothing was exported: ${baseName(target)} is the source. Choose another name.`);
  await vscode.workspace.fs.writeFile(target, new TextEncoder().encode(text));
  void report(`Exported ${baseName(target)}`, warnings, "Open").then((choice) => choice && vscode.commands.executeCommand("vscode.open", target));
}
