// The requests that the playground makes about a document: their parameters beside `textDocument`, and their results.

import type * as lsp from "vscode-languageserver-protocol";
import type { Requests as PetrelRequests } from "../../../editors/preview/protocol";

/** The server sends a message as Markdown only to a client that asks for that. */
export type Diagnostic = lsp.Diagnostic & { message: string };

interface AtPosition<Result> {
  params: { position: lsp.Position };
  result: Result | null;
}

export interface Requests extends PetrelRequests {
  "textDocument/hover": AtPosition<{ contents: lsp.MarkupContent; range: lsp.Range }>;
  "textDocument/signatureHelp": AtPosition<lsp.SignatureHelp>;
  "textDocument/definition": AtPosition<lsp.Location[]>;
  "textDocument/documentHighlight": AtPosition<lsp.DocumentHighlight[]>;
  "textDocument/prepareRename": AtPosition<lsp.Range>;
  "textDocument/rename": { params: { position: lsp.Position; newName: string }; result: lsp.WorkspaceEdit | null };
  "textDocument/completion": { params: { position: lsp.Position; context: lsp.CompletionContext }; result: lsp.CompletionList | null };
  "textDocument/codeAction": { params: { range: lsp.Range; context: lsp.CodeActionContext }; result: lsp.CodeAction[] | null };
  "textDocument/formatting": { params: { options: lsp.FormattingOptions }; result: lsp.TextEdit[] | null };
  "textDocument/inlayHint": { params: { range: lsp.Range }; result: (lsp.InlayHint & { label: string; tooltip?: string })[] | null };
  "textDocument/codeLens": { params: object; result: Required<Pick<lsp.CodeLens, "range" | "command">>[] | null };
  "textDocument/semanticTokens/full": { params: object; result: lsp.SemanticTokens | null };
}

/** An action without edits is a remark, such as that the search for a repair was cut short. */
export function isFix(action: lsp.CodeAction): action is lsp.CodeAction & { edit: lsp.WorkspaceEdit } {
  return Object.values(action.edit?.changes ?? {}).some((edits) => edits.length > 0);
}

export const CAPABILITIES: lsp.ClientCapabilities = {
  workspace: { codeLens: { refreshSupport: true }, inlayHint: { refreshSupport: true } },
  textDocument: {
    hover: { contentFormat: ["markdown"] },
    completion: { completionItem: { snippetSupport: true } },
    signatureHelp: { signatureInformation: { parameterInformation: { labelOffsetSupport: true } } },
    codeAction: { codeActionLiteralSupport: { codeActionKind: { valueSet: ["quickfix"] } }, disabledSupport: true },
  },
};
