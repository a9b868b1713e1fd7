import { Worker } from "node:worker_threads";
import type { Thread } from "./thread";

/** Starts the bundle of node-worker.ts. */
export function nodeThread(path: string): Thread {
  const worker = new Worker(path, { name: "petrel" });
  return {
    post(message) {
      worker.postMessage(message);
    },
    listen(receive) {
      worker.on("message", receive);
      worker.on("error", ({ message }) => {
        receive({ death: `failed (${message})` });
      });
      worker.on("exit", () => {
        receive({ death: "stopped" });
      });
    },
    end() {
      void worker.terminate();
    },
  };
}
