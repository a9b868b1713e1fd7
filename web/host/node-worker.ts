// The script of the worker in Node.js.

import { parentPort, receiveMessageOnPort } from "node:worker_threads";
import { serve } from "./machine";
import type { ToWorker } from "./thread";

if (!parentPort) throw new Error("This script runs only as a worker.");
const port = parentPort;

serve({
  post(message) {
    port.postMessage(message);
  },
  listen(receive) {
    port.on("message", receive);
  },
  poll: () => receiveMessageOnPort(port)?.message as ToWorker | undefined,
});
