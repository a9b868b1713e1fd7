import type { FromWorker, Thread } from "./thread";

/** Starts the bundle of browser-worker.ts. */
export function browserThread(url: string | URL): Thread {
  const worker = new Worker(url, { name: "petrel" });
  return {
    post(message) {
      worker.postMessage(message);
    },
    listen(receive) {
      worker.onmessage = ({ data }: MessageEvent<FromWorker>) => {
        receive(data);
      };
      // A script that cannot be loaded gives an event without a message.
      worker.onerror = ({ message }: Partial<ErrorEvent>) => {
        receive({ death: message ? `failed (${message})` : "could not be loaded" });
      };
    },
    end() {
      worker.terminate();
    },
  };
}
