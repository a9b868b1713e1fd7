// Bundles the extension into dist/, with the grammars, the examples, the manual and the licences of all that the bundles hold.

import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";

const root = join(import.meta.dirname, "..");
const dist = join(root, "dist");

/** @param {string} folder */
function notice(folder) {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  return `${name} ${version} (${license})\n\n${file ? readFileSync(join(folder, file), "utf8") : ""}`;
}

const common = { absWorkingDir: root, outdir: dist, bundle: true, minify: true, metafile: true, logLevel: "warning" };
if (existsSync(dist)) rmSync(dist, { recursive: true });
const results = await Promise.all([
  build({ ...common, platform: "node", target: "node20", external: ["vscode"], entryPoints: { extension: "src/extension.ts" } }),
  build({ ...common, target: "chrome122", entryNames: "[name]", entryPoints: ["webview/page.ts", "../preview/page/page.css"] }),
]);
cpSync(join(root, "../preview/page/page.html"), join(dist, "page.html"));
cpSync(join(root, "../../grammar/textmate"), join(dist, "syntaxes"), { recursive: true });
cpSync(join(root, "../../examples"), join(dist, "examples"), { recursive: true });
cpSync(join(root, "../../docs"), join(dist, "docs"), { recursive: true, filter: (path) => !path.endsWith("images") });

const inputs = results.flatMap(({ metafile }) => Object.keys(metafile.inputs));
const folders = new Set(inputs.flatMap((input) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input) ?? []));
const notices = [readFileSync(join(root, "../../LICENSE"), "utf8"), ...[...folders].sort().map((folder) => notice(join(root, folder)))];
writeFileSync(join(dist, "LICENSES.txt"), notices.join(`\n\n${"-".repeat(72)}\n\n`));
