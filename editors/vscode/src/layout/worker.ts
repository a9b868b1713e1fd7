import { parentPort } from "node:worker_threads";
import { instance } from "@viz-js/viz";
import { layOut } from ".";
import type { Job } from ".";

void instance().then((viz) => {
  parentPort?.on("message", (job: Job) => {
    parentPort?.postMessage(layOut(viz, job));
  });
});
