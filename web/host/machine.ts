// Runs the WebAssembly server inside a worker. web/src/host.rs is the other end of these imports.

import type { FromWorker, ToWorker } from "./thread";

export interface Port {
  post(message: FromWorker): void;
  listen(receive: (message: ToWorker) => void): void;
  /** Takes a message at once, where the platform can do that without its event loop. */
  poll?: () => ToWorker | undefined;
}

/** JavaScript Promise Integration, with which WebAssembly can wait for the event loop in the middle of a call. */
interface Integration {
  Suspending: new (wait: () => Promise<void>) => WebAssembly.ImportValue;
  promising(step: () => number): () => Promise<number>;
}

const integration = "Suspending" in WebAssembly ? (WebAssembly as unknown as Integration) : undefined;

/** A timer cannot be longer. */
const LONGEST_WAIT_MS = 2 ** 31 - 1;

/** Gives a function that lets the messages arrive which are on their way. A timer would take milliseconds. */
function turnOfEventLoop(): () => Promise<void> {
  const { port1, port2 } = new MessageChannel();
  return () =>
    new Promise((resolve) => {
      port1.onmessage = () => {
        resolve();
      };
      port2.postMessage(null);
    });
}

function causeOf(error: unknown, panic: string | undefined): string {
  if (panic !== undefined) return `met a fault in Petrel (${panic.replaceAll("\n", " ")})`;
  const message = error instanceof Error ? error.message : String(error);
  // The one way for Rust to abort without a panic here is an allocation that fails.
  if (/unreachable|out of memory/i.test(message)) return "ran out of memory";
  return /call stack|recursion/i.test(message) ? "ran out of stack" : `failed (${message})`;
}

class Machine {
  private readonly inbox: Uint8Array[] = [];
  private readonly turn = turnOfEventLoop();
  private readonly canListen: boolean;
  private memory!: WebAssembly.Memory;
  private heard = 0;
  private panic?: string;
  /** Ends the wait between two steps. */
  private wake?: () => void;

  constructor(private readonly port: Port) {
    this.canListen = port.poll !== undefined || integration !== undefined;
    if (!this.canListen) port.post({ heard: 0 });
  }

  receive(message: ToWorker): void {
    if (typeof message !== "string") {
      this.run(message).catch((error: unknown) => {
        this.port.post({ death: causeOf(error, this.panic) });
      });
      return;
    }
    this.inbox.push(new TextEncoder().encode(message));
    if (!this.canListen) this.port.post({ heard: ++this.heard });
    this.wake?.();
  }

  private async run(module: WebAssembly.Module): Promise<void> {
    const suspends = this.port.poll ? undefined : integration;
    const listen = suspends ? new suspends.Suspending(this.turn) : this.drain.bind(this);
    const instance = await WebAssembly.instantiate(module, { host: { ...this.imports(), listen } });
    const exports = instance.exports as { memory: WebAssembly.Memory; step: () => number };
    this.memory = exports.memory;
    const step = suspends?.promising(exports.step) ?? exports.step;
    for (;;) {
      const wait = await step();
      await (wait > 0 && this.inbox.length === 0 ? this.sleep(wait) : this.turn());
    }
  }

  private sleep(milliseconds: number): Promise<void> {
    return new Promise((resolve) => {
      const wake = (): void => {
        clearTimeout(timer);
        resolve();
      };
      const timer = setTimeout(wake, Math.min(Math.ceil(milliseconds), LONGEST_WAIT_MS));
      this.wake = wake;
    });
  }

  private drain(): void {
    for (let message = this.port.poll?.(); message !== undefined; message = this.port.poll?.()) this.receive(message);
  }

  private imports(): WebAssembly.ModuleImports {
    const decoder = new TextDecoder();
    const text = (start: number, length: number): string => decoder.decode(new Uint8Array(this.memory.buffer, start, length));
    return {
      milliseconds: () => performance.now(),
      can_listen: () => this.canListen,
      next_length: () => this.inbox.at(0)?.length ?? -1,
      take_next: (start: number) => {
        new Uint8Array(this.memory.buffer).set(this.inbox.shift() ?? [], start);
      },
      send: (start: number, length: number) => {
        this.port.post(text(start, length));
      },
      tell_of_panic: (start: number, length: number) => {
        this.panic = text(start, length);
      },
    };
  }
}

export function serve(port: Port): void {
  const machine = new Machine(port);
  port.listen((message) => {
    machine.receive(message);
  });
}
