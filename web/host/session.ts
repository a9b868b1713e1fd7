// What the client has told the server, kept so that a new worker can be told the same.

import { TextDocument } from "vscode-languageserver-textdocument";
import type { TextDocumentContentChangeEvent } from "vscode-languageserver-textdocument";
import { notification } from "./message";
import type { Message } from "./message";

interface Item {
  uri: string;
  languageId: string;
  version: number;
  text: string;
}

/** These stay in force, and each may build on the one before. */
const LASTING = ["initialized", "workspace/didChangeConfiguration", "workspace/didChangeWorkspaceFolders"];

/** Edits are applied here too, in UTF-16, so the server must not be offered another encoding. */
export function inUtf16(initialize: Message): Message {
  const params = initialize.params as { capabilities?: object } | undefined;
  return { ...initialize, params: { ...params, capabilities: { ...params?.capabilities, general: undefined } } };
}

export class Session {
  initialize?: Message;
  private readonly lasting: Message[] = [];
  /** The one that changed last comes last, so that a new worker analyses it first. */
  private readonly documents = new Map<string, TextDocument>();

  /** Returns whether the message opens, edits or closes a document. */
  note(message: Message): boolean {
    const { method = "" } = message;
    if (method === "initialize") this.initialize ??= message;
    if (LASTING.includes(method)) this.lasting.push(message);
    if (!/^textDocument\/did(Open|Change|Close)$/.test(method)) return false;

    const params = message.params as { textDocument: Item; contentChanges: TextDocumentContentChangeEvent[] };
    const { uri, languageId, version, text } = params.textDocument;
    const before = this.documents.get(uri);
    this.documents.delete(uri);
    if (method.endsWith("Open")) this.documents.set(uri, TextDocument.create(uri, languageId, version, text));
    if (method.endsWith("Change") && before) this.documents.set(uri, TextDocument.update(before, params.contentChanges, version));
    return true;
  }

  /** The notifications that follow `initialize`. */
  retell(): Message[] {
    const open = (document: TextDocument): Message => {
      const { uri, languageId, version } = document;
      return notification("textDocument/didOpen", { textDocument: { uri, languageId, version, text: document.getText() } });
    };
    return [...this.lasting, ...[...this.documents.values()].map(open)];
  }
}
