// Writes web/dist around the petrel.wasm that its argument names. Every address in the site is relative.
//
// The scripts and styles lie in a folder named by the hash of the site, so that no cache can mix two versions.

import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { build } from "esbuild";
import { notices } from "../../scripts/notices.mjs";
import { manualPages } from "./manual.mjs";

const web = join(import.meta.dirname, "..");
const dist = join(web, "dist");

/** @param {string} path */
const read = (path) => readFileSync(join(web, path), "utf8");

/** @param {(string | Uint8Array)[]} contents */
function hashOf(contents) {
  return contents.reduce((hash, content) => hash.update(content), createHash("sha256")).digest("hex").slice(0, 12);
}

/**
 * @param {string} template
 * @param {Record<string, string>} values
 */
function filled(template, values) {
  return template.replace(/\{\{(\w+)\}\}/g, (_, name) => values[name]);
}

const examples = readdirSync(join(web, "../examples"))
  .filter((name) => /\.(petri|net|pnml)$/.test(name))
  .sort((one, other) => one.split(".")[0].localeCompare(other.split(".")[0], "en"))
  .map((name) => ({ name, text: read(`../examples/${name}`) }));

const common = { absWorkingDir: web, outdir: dist, bundle: true, minify: true, write: false, target: "es2022", logLevel: "warning" };
// What the two modules share, and so the one connection to the server, goes into chunk.js.
const modules = await build({
  ...common,
  metafile: true,
  format: "esm",
  splitting: true,
  chunkNames: "[name]",
  define: { EXAMPLES: JSON.stringify(examples) },
  entryPoints: [
    { in: "site/server/start.ts", out: "start" },
    { in: "site/main.ts", out: "main" },
  ],
});
const others = await build({
  ...common,
  metafile: true,
  loader: { ".woff2": "file" },
  assetNames: "[name]",
  entryPoints: [
    { in: "site/styles/main.css", out: "main" },
    { in: "site/frame.ts", out: "page" },
    { in: "site/styles/frame.css", out: "page" },
    { in: "site/styles/manual.css", out: "manual" },
    { in: "site/theme.ts", out: "theme" },
    { in: "host/browser-worker.ts", out: "worker" },
  ],
});
const outputFiles = [...modules.outputFiles, ...others.outputFiles];

const wasm = readFileSync(process.argv[2]);
const [index, frame, manual] = ["site/index.html", "../editors/preview/page/page.html", "site/manual.html"].map(read);
const pages = manualPages(join(web, "../docs"));
const icon = read("../editors/vscode/media/icon.svg");
const licences = notices({ crates: [{ name: "petrel-web", target: "wasm32-unknown-unknown" }], bundles: [modules, others].map(({ metafile }) => ({ metafile, folder: web })) });
const version = hashOf([wasm, index, frame, manual, JSON.stringify(pages), icon, licences, ...outputFiles.map(({ contents }) => contents)]);
const wasmName = `petrel-${hashOf([wasm])}.wasm`;

// A static page has no secret nonce. This one only lets CodeMirror add its style sheet, and allows no script.
const values = { dist: version, wasm: wasmName, nonce: version };
const files = new Map([
  ["index.html", filled(index, values)],
  ["LICENSES.txt", licences],
  [wasmName, wasm],
  [`${version}/icon.svg`, icon],
  [`${version}/page.html`, filled(frame.replace("default-src 'none';", "$& font-src 'self';").replace("'nonce-{{nonce}}'", "'self'"), { ...values, dist: ".", source: "'self'" })],
  ...outputFiles.map(({ path, contents }) => [`${version}/${basename(path)}`, contents]),
  ...pages.map(({ name, ...page }) => [`manual/${name}`, filled(manual, { ...values, ...page })]),
]);

const kept = [...files.keys()].map((path) => (path === "index.html" ? "./" : path));
const worker = await build({ ...common, entryPoints: ["site/offline/service-worker.ts"], define: { VERSION: JSON.stringify(version), FILES: JSON.stringify(kept) } });
files.set("service-worker.js", worker.outputFiles[0].contents);

rmSync(dist, { recursive: true, force: true });
for (const [path, content] of files) {
  mkdirSync(dirname(join(dist, path)), { recursive: true });
  writeFileSync(join(dist, path), content);
}
console.log("The playground is in web/dist. `npm start -w web` serves it.");
