// The script of the worker in a browser.

import { serve } from "./machine";
import type { ToWorker } from "./thread";

serve({
  post(message) {
    postMessage(message);
  },
  listen(receive) {
    addEventListener("message", ({ data }: MessageEvent<ToWorker>) => {
      receive(data);
    });
  },
});
