import * as vscode from "vscode";

export const LANGUAGES = ["petri", "tina", "pnml", "ndr", "lola", "apt", "pep", "stg"];

export function isNet(document: vscode.TextDocument): boolean {
  return LANGUAGES.includes(document.languageId);
}

export function baseName(uri: vscode.Uri): string {
  return uri.path.slice(uri.path.lastIndexOf("/") + 1);
}

/** A notification turns `[text](target)` into a link, and messages quote names from the user's files. */
export function withoutLinks(message: string): string {
  return message.replaceAll("](", "] (");
}

/**
 * Other programs save `.net` and `.g` files too, so there the text decides. A blank `.net` file counts as Tina's: as
 * plain text, its first lines would be typed with completions that Enter accepts.
 */
function languageOf(document: vscode.TextDocument): string | undefined {
  if (/\.g$/i.test(document.uri.path)) return /^[^\S\r\n]*\.graph\b/m.test(document.getText()) ? "stg" : undefined;
  if (!/\.net$/i.test(document.uri.path)) return undefined;
  const text = document.getText();
  if (/^[^\S\r\n]*(tr|pl)[^\S\r\n]+\S/m.test(text) || text.trim() === "") return "tina";
  if (/^PEP\s/.test(text)) return "pep";
  return /^[^\S\r\n]*PLACE\s/m.test(text) && text.includes("MARKING") ? "lola" : undefined;
}

export function claimFilesByTheirText(): vscode.Disposable {
  // Claiming once lets the user switch the language back.
  const claimed = new WeakSet<vscode.TextDocument>();
  const claim = (document: vscode.TextDocument): void => {
    if (document.languageId !== "plaintext" || claimed.has(document)) return;
    const language = languageOf(document);
    if (language) {
      claimed.add(document);
      void vscode.languages.setTextDocumentLanguage(document, language);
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
