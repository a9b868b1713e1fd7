// The built site for the tests and the benchmark: served from a sub-path of localhost, in headless Chromium.

import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { createServer } from "node:http";
import { delimiter, join } from "node:path";
import { gzipSync } from "node:zlib";
import { chromium } from "playwright-core";
import sirv from "sirv";

export const PATIENCE_MS = 60_000;
export const DIST = join(import.meta.dirname, "../dist");
export const EXAMPLES = join(import.meta.dirname, "../../examples");
export const exampleNames = readdirSync(EXAMPLES).filter((name) => /\.(petri|net|pnml)$/.test(name));
const BASE = "/some/where";
const OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic", "--no-first-run"];

/** The paths of all files of the site. */
export function siteFiles() {
  return readdirSync(DIST, { recursive: true }).filter((path) => statSync(join(DIST, path)).isFile());
}

/** In bytes, with each file gzipped as a host would. */
export function compressedSize(paths = siteFiles()) {
  return paths.reduce((sum, path) => sum + gzipSync(readFileSync(join(DIST, path))).length, 0);
}

export function launch(flags = []) {
  const executablePath = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium")).find(existsSync);
  if (!executablePath) throw new Error("chromium is not on PATH; .ci/playground installs it");
  return chromium.launch({ executablePath, args: [...OFFLINE, ...flags] });
}

/** `intercept` may answer a request itself, and then returns true. */
export async function serve(intercept = () => false) {
  if (!existsSync(DIST)) throw new Error("web/dist is missing: run web/build");
  const files = sirv(DIST, { dev: true });
  const server = createServer((request, response) => {
    if (!request.url.startsWith(`${BASE}/`)) return response.writeHead(404).end();
    request.url = request.url.slice(BASE.length);
    return intercept(request.url, response) || files(request, response);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${server.address().port}${BASE}/`,
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
}
