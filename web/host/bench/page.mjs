// Runs in the browser: the server with no editor around it, so that only its own time counts.

import { browserThread } from "../browser";
import { WasmServer } from "../server";

const module = WebAssembly.compileStreaming(fetch("petrel.wasm"));
const nothing = async () => undefined;

/** Gives the milliseconds from the opening of a text in a new worker to its last verdict, with the verdicts. */
globalThis.analyse = (name, text, timeout) =>
  new Promise((resolve) => {
    let opened;
    const finish = (result) => {
      resolve({ time: performance.now() - opened, ...result });
      server.dispose();
    };
    const send = (method, params, id) => server.send({ jsonrpc: "2.0", id, method, params });
    const server = new WasmServer({
      module,
      spawn: () => browserThread("worker.js"),
      files: { stamp: nothing, read: nothing, list: nothing },
      onTrouble: ({ message }) => finish({ trouble: message }),
      onMessage({ id, params }) {
        if (id === 1) {
          opened = performance.now();
          send("textDocument/didOpen", { textDocument: { uri: `file:///${encodeURIComponent(name)}`, languageId: "", version: 1, text } });
        } else if (params?.diagnostics) {
          const summary = params.diagnostics.find(({ code }) => code === "summary")?.data;
          const fault = params.diagnostics.find(({ code, severity }) => code === "internal" || (!summary && severity === 1));
          if (fault || summary.done) finish({ verdicts: summary?.verdicts, trouble: fault?.message });
        }
      },
    });
    send("initialize", { capabilities: {}, initializationOptions: { analysis: { timeout } } }, 1);
  });
