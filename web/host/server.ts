// The WebAssembly server as its client sees it: one session, however many workers it takes.

import { Life } from "./life";
import type { Surroundings } from "./life";
import { CONTENT_MODIFIED, failure, REQUEST_FAILED, success } from "./message";
import type { Id, Message } from "./message";
import { inUtf16, Session } from "./session";

export type { Message } from "./message";

export interface Trouble {
  /** For the user. */
  message: string;
  /** Whether there is no worker until the next edit. */
  isDown: boolean;
}

export interface Options extends Surroundings {
  onMessage: (message: Message) => void;
  onTrouble: (trouble: Trouble) => void;
}

interface Ending {
  /** The requests from before this edit fail, with the code and the reason. */
  failsBefore: number;
  code: number;
  why: string;
  /** Whether another worker starts at once. */
  hasHeir: boolean;
}

/** A worker that has not heard of an edit after so long is replaced. */
const PATIENCE_MS = 100;
/** The id under which a new worker is initialised, whose answer is of no interest to the client. */
const AGAIN = "again";

export class WasmServer {
  private readonly session = new Session();
  private life?: Life;
  /** The client's requests that have no answer yet, with the number of edits before each. */
  private readonly pending = new Map<Id, { request: Message; edits: number }>();
  private edits = 0;
  /** The number of edits at the last death. */
  private diedAt?: number;
  private whyDown = "Petrel's analysis has stopped.";
  private hasRegistered = false;
  private isDisposed = false;

  constructor(private readonly options: Options) {
    this.begin();
  }

  send(given: Message): void {
    if (this.isDisposed) return;
    const message = given.method === "initialize" ? inUtf16(given) : given;
    const { id, method } = message;
    if (method === undefined) {
      this.life?.reply(message);
    } else if (method === "exit") {
      this.dispose();
    } else if (this.session.note(message)) {
      this.edit(message);
    } else if (id === undefined || id === null) {
      this.life?.send(message);
    } else if (this.life) {
      this.pending.set(id, { request: message, edits: this.edits });
      this.life.send(message);
    } else {
      this.options.onMessage(method === "shutdown" ? success(id, null) : failure(id, REQUEST_FAILED, this.whyDown));
    }
  }

  dispose(): void {
    this.isDisposed = true;
    this.life?.end();
    this.life = undefined;
  }

  private edit(message: Message): void {
    this.edits++;
    if (!this.life) {
      this.begin();
      return;
    }
    this.life.send(message);
    const isStuck = this.life.watch();
    setTimeout(() => {
      // The requests about the present text go to the new worker.
      if (isStuck()) this.bury({ failsBefore: this.edits, code: CONTENT_MODIFIED, why: "The text has changed.", hasHeir: true });
    }, PATIENCE_MS);
  }

  /** Starts a worker, and brings it to where the last one was. */
  private begin(): void {
    const life = (this.life = new Life(this.options, { receive: this.receive.bind(this), mourn: this.mourn.bind(this) }));
    const { initialize } = this.session;
    if (!initialize) return;
    const isAwaited = this.pending.has(initialize.id ?? AGAIN);
    const requests = [...this.pending.values()].map(({ request }) => request).filter((request) => request !== initialize);
    for (const message of [isAwaited ? initialize : { ...initialize, id: AGAIN }, ...this.session.retell(), ...requests]) life.send(message);
  }

  /** A request may have been the cause, so none is repeated. A second death without an edit would go on for ever. */
  private mourn(cause: string): void {
    const isDown = this.diedAt === this.edits;
    this.diedAt = this.edits;
    const message = `Petrel's analysis ${cause}${isDown ? ". It starts again at your next edit" : ", and has been restarted"}. Your text is kept.`;
    this.whyDown = message;
    this.bury({ failsBefore: Infinity, code: REQUEST_FAILED, why: message, hasHeir: !isDown });
    this.options.onTrouble({ message, isDown });
  }

  /** The client hears of the end last, since it may then send more at once. */
  private bury({ failsBefore, code, why, hasHeir }: Ending): void {
    const news = this.life?.end() ?? [];
    this.life = undefined;
    for (const [id, { request, edits }] of this.pending) {
      const goesOn = hasHeir && (edits >= failsBefore || request === this.session.initialize);
      if (!goesOn && this.pending.delete(id)) news.push(failure(id, code, why));
    }
    if (hasHeir) this.begin();
    news.forEach((message) => {
      this.options.onMessage(message);
    });
  }

  private receive(message: Message): void {
    const { id, method } = message;
    if (method === "client/registerCapability") {
      // The client still has what the first worker has registered.
      if (this.hasRegistered) this.life?.reply(success(id, null));
      else this.options.onMessage(message);
      this.hasRegistered = true;
    } else if (method !== undefined || id === null || this.pending.delete(id ?? AGAIN)) {
      this.options.onMessage(message);
    }
  }
}
