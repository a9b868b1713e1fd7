// The engines as WebAssembly in Chromium, against the binary on one thread. It fails where the two contradict each other.
//
//     PETREL=target/release/petrel node web/host/bench/engines.mjs FILE…

import { execFileSync, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { basename, join } from "node:path";
import { buildSync } from "esbuild";
import { launch } from "../../test/site.mjs";

/** A net that takes the binary longer is left out. WebAssembly gets five times as long. */
const NATIVE_SECONDS = 2;
/** Below this, the binary's time is mostly that of starting a process. */
const LEAST_MS = 50;

const host = join(import.meta.dirname, "..");
const petrel = process.env.PETREL ?? join(host, "../../target/release/petrel");
const script = (entry) => buildSync({ entryPoints: [join(host, entry)], bundle: true, write: false }).outputFiles[0].text;
const served = {
  "/": ["text/html", '<script src="page.js"></script>'],
  "/page.js": ["text/javascript", script("bench/page.mjs")],
  "/worker.js": ["text/javascript", script("browser-worker.ts")],
  "/petrel.wasm": ["application/wasm", readFileSync(execFileSync(join(host, "../build-wasm"), { encoding: "utf8" }).trim())],
};

/** @param {string} file */
function natively(file) {
  const start = performance.now();
  const { stdout } = spawnSync(petrel, ["check", "--format", "json", "--threads", "1", "--timeout", String(NATIVE_SECONDS), file], { maxBuffer: Infinity });
  return { time: performance.now() - start, verdicts: JSON.parse(stdout).verdicts ?? {} };
}

const server = createServer(({ url }, response) => {
  const [type, body] = served[url] ?? ["text/plain", ""];
  response.setHeader("content-type", type).end(body);
}).listen(0, "127.0.0.1");
await once(server, "listening");
const browser = await launch();
const page = await browser.newPage();
await page.goto(`http://127.0.0.1:${server.address().port}/`);

const ratios = [];
let compared = 0;
for (const file of process.argv.slice(2)) {
  const native = natively(file);
  if (native.time > 900 * NATIVE_SECONDS) continue;
  const web = await page.evaluate((given) => globalThis.analyse(...given), [basename(file), readFileSync(file, "utf8"), 5 * NATIVE_SECONDS]);
  const decided = Object.entries(web.verdicts ?? {}).filter(([name, value]) => value !== null && typeof native.verdicts[name]?.value === "boolean");
  const wrong = decided.filter(([name, value]) => value !== native.verdicts[name].value).map(([name]) => name);
  compared += decided.length;
  if (web.trouble || wrong.length > 0) {
    console.log(`${file}: ${web.trouble ?? `contradicts the binary on ${wrong.join(", ")}`}`);
    process.exitCode = 1;
  } else if (native.time >= LEAST_MS) {
    ratios.push(web.time / native.time);
    console.log(`${basename(file).padEnd(48)} ${native.time.toFixed(0).padStart(6)} ms ${web.time.toFixed(0).padStart(6)} ms  × ${ratios.at(-1).toFixed(2)}`);
  }
}
ratios.sort((a, b) => a - b);
const at = (share) => ratios[Math.floor(share * (ratios.length - 1))]?.toFixed(2);
console.log(`${compared} verdicts compared. On ${ratios.length} nets the ratio has the median ${at(0.5)}, the 90th percentile ${at(0.9)} and the maximum ${at(1)}.`);
await browser.close();
server.close();
