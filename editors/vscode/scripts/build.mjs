// Fills dist/: the bundles, the server as WebAssembly, the grammars, the examples, the manual and the licence notices.

import { cpSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import * as esbuild from "esbuild";
import { notices } from "../../../scripts/notices.mjs";

const root = join(import.meta.dirname, "..");
const project = join(root, "../..");
const dist = join(root, "dist");

const NODE = { platform: "node", target: "node20", mainFields: ["module", "main"] };
const BROWSER = { platform: "browser", target: "es2022" };
const BUNDLES = [
  { ...NODE, entryPoints: { extension: "src/node/main.ts", "node-worker": "../../web/host/node-worker.ts" } },
  { ...BROWSER, format: "cjs", entryPoints: { browser: "src/browser.ts" } },
  { ...BROWSER, entryPoints: { "browser-worker": "../../web/host/browser-worker.ts" } },
  { target: "chrome122", entryNames: "[name]", entryPoints: ["webview/page.ts", "../preview/page/page.css"] },
];

/**
 * @param {string} wasm The path of the server as WebAssembly.
 * @param {{ name: string, target?: string }[]} binaries The crates of the native programs that the package will also hold.
 */
export async function build(wasm, binaries) {
  rmSync(dist, { recursive: true, force: true });
  const common = { absWorkingDir: root, outdir: dist, bundle: true, minify: true, metafile: true, external: ["vscode"], loader: { ".html": "text" }, logLevel: "warning" };
  const results = await Promise.all(BUNDLES.map((options) => esbuild.build({ ...common, ...options })));
  cpSync(wasm, join(dist, "petrel.wasm"), { dereference: true });
  cpSync(join(project, "grammar/textmate"), join(dist, "syntaxes"), { recursive: true });
  cpSync(join(project, "docs"), join(dist, "docs"), { recursive: true, filter: (path) => !path.endsWith("images") });
  cpSync(join(project, "examples"), join(dist, "examples"), { recursive: true });
  // A web extension is served over HTTP, where a folder cannot be listed.
  writeFileSync(join(dist, "examples.json"), JSON.stringify(readdirSync(join(dist, "examples"))));

  const crates = [{ name: "petrel-web", target: "wasm32-unknown-unknown" }, ...binaries];
  writeFileSync(join(dist, "LICENSES.txt"), notices({ crates, bundles: results.map(({ metafile }) => ({ metafile, folder: root })) }));
}
