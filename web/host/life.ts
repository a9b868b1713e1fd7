// One worker, from its start to its end, with all that the client knows of it alone.

import { answer } from "./files";
import type { FileQuestion, Files } from "./files";
import { failure, messageOf, notification, REQUEST_FAILED, success } from "./message";
import type { Id, Message } from "./message";
import type { FromWorker, Thread } from "./thread";

export interface Surroundings {
  module: Promise<WebAssembly.Module>;
  spawn: () => Thread;
  files: Files;
}

export interface Owner {
  receive(message: Message): void;
  mourn(cause: string): void;
}

let requestsOfServers = 0;

export class Life {
  private thread?: Thread;
  private hasEnded = false;
  private sent = 0;
  /** Unknown of a worker that listens during its jobs. */
  private heard?: number;
  /** Every worker numbers its requests from 0, so the client knows them by other ids. */
  private readonly requests = new Map<Id, Id>();
  /** For each thing that the client shows until this worker says otherwise, the message that takes it away. */
  private readonly undoing = new Map<string, Message>();

  constructor(
    private readonly surroundings: Surroundings,
    private readonly owner: Owner,
  ) {
    this.start().catch((error: unknown) => {
      this.hear({ death: `could not be loaded (${messageOf(error)})` });
    });
  }

  /** The worker loads its script while the module is compiled, and keeps the messages that come before it. */
  private async start(): Promise<void> {
    this.thread = this.surroundings.spawn();
    this.thread.listen(this.hear.bind(this));
    this.thread.post(await this.surroundings.module);
  }

  send(message: Message): void {
    this.sent++;
    this.thread?.post(JSON.stringify(message));
  }

  /** Passes on the client's answer, unless it is to a request of an earlier worker. */
  reply(response: Message): void {
    const known = response.id ?? "";
    const id = this.requests.get(known);
    if (this.requests.delete(known)) this.send({ ...response, id });
  }

  /** Gives a test of whether a job keeps the worker from hearing what has been sent until now. */
  watch(): () => boolean {
    const { sent } = this;
    return () => !this.hasEnded && this.heard !== undefined && this.heard < sent;
  }

  /** Gives the messages that clear what the worker has left on show. */
  end(): Message[] {
    this.hasEnded = true;
    this.thread?.end();
    return [...this.undoing.values()];
  }

  private hear(news: FromWorker): void {
    if (this.hasEnded) return;
    if (typeof news === "string") this.receive(JSON.parse(news) as Message);
    else if ("heard" in news) this.heard = news.heard;
    else this.owner.mourn(news.death);
  }

  private receive(message: Message): void {
    const { id, method } = message;
    if (method === "petrel/file") {
      void answer(this.surroundings.files, message.params as FileQuestion)
        .then((result) => success(id, result))
        .catch((error: unknown) => failure(id, REQUEST_FAILED, messageOf(error)))
        .then(this.send.bind(this));
    } else if (method !== undefined && id !== undefined && id !== null) {
      this.requests.set(++requestsOfServers, id);
      this.owner.receive({ ...message, id: requestsOfServers });
    } else {
      this.noteWhatIsShown(message);
      this.owner.receive(message);
    }
  }

  private noteWhatIsShown({ method, params }: Message): void {
    if (method === "$/progress") {
      const { token, value } = params as { token: Id; value: { kind: string } };
      if (value.kind === "end") this.undoing.delete(String(token));
      else this.undoing.set(String(token), notification(method, { token, value: { kind: "end" } }));
    } else if (method === "textDocument/publishDiagnostics") {
      // The next worker publishes anew for open documents, but not for an imported file whose errors have gone.
      const { uri, version } = params as { uri: string; version?: number };
      if (version === undefined) this.undoing.set(uri, notification(method, { uri, diagnostics: [] }));
      else this.undoing.delete(uri);
    }
  }
}
