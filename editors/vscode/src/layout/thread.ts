import { once } from "node:events";
import { Worker } from "node:worker_threads";
import type { Job, Layout } from ".";

/** Runs layouts one at a time on a thread of their own, so that they never hold up completion or hover. */
export class LayoutThread {
  private worker?: Worker;

  constructor(private readonly script: string) {}

  async run(job: Job): Promise<Layout> {
    this.worker ??= new Worker(this.script);
    this.worker.postMessage(job);
    try {
      const [layout] = (await once(this.worker, "message")) as [Layout];
      return layout;
    } catch (error) {
      this.dispose();
      throw error;
    }
  }

  dispose(): void {
    void this.worker?.terminate();
    this.worker = undefined;
  }
}
