// JSON-RPC, as far as the host looks into it.

export type Id = number | string;

export interface Message {
  jsonrpc: string;
  id?: Id | null;
  method?: string;
  params?: unknown;
  result?: unknown;
  error?: { code: number; message: string };
}

export const CONTENT_MODIFIED = -32801;
export const REQUEST_FAILED = -32803;

export function notification(method: string, params: unknown): Message {
  return { jsonrpc: "2.0", method, params };
}

export function success(id: Message["id"], result: unknown): Message {
  return { jsonrpc: "2.0", id, result };
}

export function failure(id: Message["id"], code: number, message: string): Message {
  return { jsonrpc: "2.0", id, error: { code, message } };
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
