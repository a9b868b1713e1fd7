// A client of the WebAssembly server in Node.js, with files of its own making.

import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { buildSync } from "esbuild";

const host = join(import.meta.dirname, "..");
const built = mkdtempSync(join(tmpdir(), "petrel-host-"));
process.once("exit", () => rmSync(built, { recursive: true }));

function bundle(name, contents, options = {}) {
  const outfile = join(built, `${name}.cjs`);
  buildSync({ stdin: { contents, resolveDir: host }, outfile, bundle: true, platform: "node", mainFields: ["module", "main"], ...options });
  return outfile;
}

const { WasmServer, nodeThread } = (await import(pathToFileURL(bundle("host", 'export * from "./server"; export * from "./node";')))).default;
const WORKERS = {
  listening: bundle("listening", 'import "./node-worker";'),
  // As in a browser without JavaScript Promise Integration.
  deaf: bundle(
    "deaf",
    `import { parentPort } from "node:worker_threads";
     import { serve } from "./machine";
     serve({ post: (message) => parentPort.postMessage(message), listen: (receive) => parentPort.on("message", receive) });`,
    { banner: { js: "delete WebAssembly.Suspending;" } },
  ),
};

let compiled;
const wasm = () => (compiled ??= WebAssembly.compile(readFileSync(execFileSync(join(host, "../build-wasm"), { encoding: "utf8" }).trim())));

/** Its analysis ends only at the time limit, which the client sets to an hour. */
export const ENDLESS = `net endless
place a = 1000, b, pouring = 1, returning, rounds = 60
trans pour: pouring + a -> pouring + 3*b
trans turn: pouring + rounds -> returning if a < 1
trans back: returning + 2*b -> returning + a
trans again: returning -> pouring if b < 2
for i in 0..30 {
    place on[i], off[i] = 1
    trans up[i]: off[i] -> on[i] if on[(i * 7 + 3) % 30] < 1
    trans down[i]: on[i] -> off[i] if on[(i * 11 + 5) % 30] < 1
}
expect always b <= 1_000_000_000_000_000
`;

export const KETTLE = "net kettle\nplace cold = 1, hot\ntrans boil: cold -> hot\ntrans cool: hot -> cold\n";

export class Client {
  /** The texts of the files that are not open, by their URIs. */
  disk = new Map();
  threads = [];
  troubles = [];
  received = [];
  #versions = new Map();
  #waiting = new Set();
  #id = 0;

  constructor({ worker = "listening", module = wasm(), folder = null, settings = { analysis: { timeout: 3600 } } } = {}) {
    const bytes = (uri) => (this.disk.has(uri) ? Buffer.from(this.disk.get(uri)) : undefined);
    const inside = (uri) => [...this.disk.keys()].filter((path) => path.startsWith(uri)).map((path) => path.slice(uri.length));
    this.server = new WasmServer({
      module,
      spawn: () => this.threads[this.threads.push(nodeThread(WORKERS[worker])) - 1],
      files: {
        read: async (uri) => bytes(uri),
        stamp: async (uri) => bytes(uri) && { modified: 0, size: bytes(uri).length },
        list: async (uri) => [...new Set(inside(uri).map((path) => path.replace(/\/.*/, "/")))].map((name) => ({ name: name.replace("/", ""), isFolder: name.endsWith("/") })),
      },
      onMessage: (message) => this.#note(this.received, message),
      onTrouble: (trouble) => this.#note(this.troubles, trouble),
    });
    const capabilities = { general: { positionEncodings: ["utf-8", "utf-16"] }, textDocument: { codeAction: { codeActionLiteralSupport: {} } } };
    this.started = this.request("initialize", { capabilities, rootUri: folder, initializationOptions: settings });
    this.notify("initialized", {});
  }

  #note(list, news) {
    list.push(news);
    for (const look of this.#waiting) look();
  }

  /** Gives the first thing other than `undefined` that `find` finds, looking again at each message. */
  until(find) {
    return new Promise((resolve) => {
      const look = () => {
        const found = find();
        if (found !== undefined && this.#waiting.delete(look)) resolve(found);
      };
      this.#waiting.add(look);
      look();
    });
  }

  notify(method, params) {
    this.server.send({ jsonrpc: "2.0", method, params });
  }

  /** Gives the whole response. */
  request(method, params) {
    const id = ++this.#id;
    this.server.send({ jsonrpc: "2.0", id, method, params });
    return this.until(() => this.received.findLast((message) => message.id === id && !message.method));
  }

  async ask(method, uri, params = {}) {
    const { result, error } = await this.request(method, { textDocument: { uri }, ...params });
    if (error) throw new Error(error.message);
    return result;
  }

  open(uri, text, languageId = "") {
    this.#versions.set(uri, 1);
    this.notify("textDocument/didOpen", { textDocument: { uri, languageId, version: 1, text } });
  }

  /** Without a range, the text replaces all. */
  change(uri, text, range) {
    const version = this.#versions.get(uri) + 1;
    this.#versions.set(uri, version);
    this.notify("textDocument/didChange", { textDocument: { uri, version }, contentChanges: [{ text, range }] });
  }

  /** The latest diagnostics of the present text, once they pass the test. */
  diagnostics(uri, test = () => true) {
    return this.until(() => {
      const latest = this.received.findLast(({ params }) => params?.uri === uri)?.params;
      return latest?.version === this.#versions.get(uri) && test(latest.diagnostics) ? latest.diagnostics : undefined;
    });
  }

  /** The `data` of the summary, once it passes the test. */
  async summary(uri, test = ({ done }) => done) {
    const dataOf = (diagnostics) => diagnostics.find(({ code }) => code === "summary")?.data;
    return dataOf(await this.diagnostics(uri, (diagnostics) => dataOf(diagnostics) !== undefined && test(dataOf(diagnostics))));
  }
}

/** A client that ends with its test. */
export function clientFor(test, options) {
  const client = new Client(options);
  test.after(() => client.server.dispose());
  return client;
}
