import * as vscode from "vscode";

export const LANGUAGES = ["petri", "tina", "pnml"];

export function isNet(document: vscode.TextDocument): boolean {
  return LANGUAGES.includes(document.languageId);
}

export function baseName(uri: vscode.Uri): string {
  return uri.path.slice(uri.path.lastIndexOf("/") + 1);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** A notification turns `[text](target)` into a link, and messages quote names from the user's files. */
export function withoutLinks(message: string): string {
  return message.replaceAll("](", "] (");
}

/**
 * Other programs save `.net` files too, so one counts as Tina's only if it has a `tr` or `pl` line, or is still blank.
 * As plain text, its first lines would be typed with completions that Enter accepts.
 */
function isTina(text: string): boolean {
  return /^[^\S\r\n]*(tr|pl)[^\S\r\n]+\S/m.test(text) || text.trim() === "";
}

export function claimTinaFiles(): vscode.Disposable {
  // Claiming once lets the user switch the language back.
  const claimed = new WeakSet<vscode.TextDocument>();
  const claim = (document: vscode.TextDocument): void => {
    if (document.languageId !== "plaintext" || !/\.net$/i.test(document.uri.path) || claimed.has(document)) return;
    if (isTina(document.getText())) {
      claimed.add(document);
      void vscode.languages.setTextDocumentLanguage(document, "tina");
    }
  };
  vscode.workspace.textDocuments.forEach(claim);
  return vscode.Disposable.from(
    vscode.workspace.onDidOpenTextDocument(claim),
    vscode.workspace.onDidChangeTextDocument(({ document }) => {
      claim(document);
    }),
  );
}
