// The worker, the network and the site's size. A worker has 64 MiB here, as on a phone with little to spare.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { ENDLESS } from "../host/test/client.mjs";
import { compressedSize, DIST, siteFiles } from "./site.mjs";
import { browsing, eventually, fragmentOf, KETTLE } from "./visit.mjs";

const visit = browsing(["--js-flags=--wasm-max-mem-pages=1024"]);
const read = (path) => readFileSync(join(DIST, path), "utf8");

/** Gives an analysis an hour, so that verdicts which waited for it would never come, and memory that the worker has. */
function withoutTimeout() {
  const { prototype } = globalThis.Worker;
  const post = prototype.postMessage;
  prototype.postMessage = function (message) {
    post.call(this, typeof message === "string" ? message.replace(/"memoryLimit":\d+/, '"memoryLimit":16,"timeout":3600') : message);
  };
}

for (const hasIntegration of [true, false]) {
  test(`an edit cancels a long analysis, ${hasIntegration ? "with" : "without"} JavaScript Promise Integration`, async (t) => {
    let isTakenAway = false;
    const intercept = (path, response) => {
      if (hasIntegration || !path.endsWith("/worker.js")) return false;
      isTakenAway = true;
      return response.setHeader("Content-Type", "text/javascript").end(`delete WebAssembly.Suspending;\n${read(path)}`);
    };
    const tab = await visit(t, { fragment: fragmentOf([["endless.petri", ENDLESS]]), prepare: withoutTimeout, intercept });
    await tab.sees("#results[data-state=partial] [data-answer=yes]");
    assert.equal((await tab.page.evaluate(() => "Suspending" in WebAssembly)) && !isTakenAway, hasIntegration);
    await tab.page.locator(".cm-content").press("Control+a");
    await tab.type("place a=1;trans t:a->a");
    await tab.hasText("place a=1;trans t:a->a");
    await tab.headline(/^live/);
    assert.equal(await tab.page.locator(".toast").count(), 0);
  });
}

test("the verdicts of an older text do not stay while the server is silent", async (t) => {
  const tab = await visit(t);
  await tab.headline(/^live/);
  await tab.page.evaluate(() => (globalThis.Worker.prototype.postMessage = () => undefined));
  await tab.find("6");
  await tab.type("5");
  assert.notEqual(await tab.page.locator("#results").getAttribute("data-state"), "done");
  await tab.sees("#headline", "Checking…");
  assert.equal(await tab.page.locator("[data-answer=yes], [data-answer=no]").count(), 0);
});

test("a worker that dies or runs out of memory restarts with a message, and the text is kept", async (t) => {
  const tab = await visit(t, { fragment: fragmentOf([["kettle.petri", KETTLE]]) });
  await tab.headline(/^live/);
  await tab.page.workers()[0].evaluate(() => {
    setTimeout(() => {
      throw new Error("killed");
    });
  });
  await tab.sees(".toast", /killed.*has been restarted/);
  tab.faults.splice(0, Infinity, ...tab.faults.filter((fault) => !fault.includes("killed")));
  await tab.toEnd();
  await tab.type("expect safe\n");
  await tab.headline("1 claim holds");

  const huge = "for i in 0..140_000 { place p[i] = 1; trans t[i]: p[i] -> p[i] }";
  await tab.page.keyboard.insertText(huge);
  await tab.headline("ran out of memory. It starts again at your next edit");
  await tab.hasText(`${KETTLE}expect safe\n${huge}`);
  await tab.press("Shift+Home", "Backspace");
  await tab.headline("1 claim holds");
});

test("a server that cannot be loaded is told, and the text can still be edited", async (t) => {
  const tab = await visit(t, { intercept: (path, response) => path.endsWith(".wasm") && response.writeHead(404).end() });
  await tab.headline("could not be loaded");
  await tab.toEnd();
  await tab.type("# mine");
  await tab.sees("#saved", "Saved");
  await tab.headline("could not be loaded");
});

test("it works offline after one visit, and takes an update only when that is whole", async (t) => {
  const old = siteFiles().find((path) => path.endsWith("main.js")).split("/")[0];
  const next = "0123456789ab";
  let host = "old";
  const intercept = (path, response) => {
    if (host === "down") return response.destroy();
    if (host === "old") return false;
    if (host === "half" && path === `/${next}/worker.js`) return response.writeHead(404).end();
    if (path.startsWith(`/${next}/`)) return response.writeHead(302, { Location: `..${path.replace(next, old)}` }).end();
    const type = { "/": "text/html", "/service-worker.js": "text/javascript" }[path];
    return type && response.setHeader("Content-Type", type).end(read(path === "/" ? "index.html" : path).replaceAll(old, next));
  };
  const tab = await visit(t, { serviceWorkers: "allow", intercept });
  const script = () => tab.page.locator("#main-script").getAttribute("src");
  const update = () =>
    tab.page.evaluate(async () => {
      const { installing: worker } = await (await navigator.serviceWorker.ready).update();
      while (!["activated", "redundant"].includes(worker.state)) await new Promise((resolve) => (worker.onstatechange = resolve));
      return worker.state;
    });
  await eventually(async () => assert.equal(await tab.page.evaluate(() => navigator.serviceWorker.controller?.state), "activated"));

  host = "half";
  assert.equal(await update(), "redundant");
  host = "down";
  await tab.page.reload();
  await tab.openExample("philosophers.petri");
  await tab.headline("not live");
  await tab.preview.locator(".node", { hasText: "fork[0]" }).waitFor();
  assert.equal(await script(), `${old}/main.js`);

  host = "new";
  await eventually(async () => assert.equal(await update(), "activated"));
  host = "down";
  await Promise.all([tab.page.waitForEvent("load"), tab.choose("Reload")]);
  assert.equal(await script(), `${next}/main.js`);
  await tab.headline("not live");

  await tab.choose("Help");
  const links = await tab.page.locator("dialog a").evaluateAll((all) => all.map(({ href }) => href));
  assert.ok(links.length > 0);
  for (const link of links) assert.equal(await tab.page.evaluate(async (href) => (await fetch(href)).status, link), 200, link);
});

test("the site is at most 3 MB compressed, and has the licences of its parts", () => {
  const size = compressedSize();
  assert.ok(size <= 3_000_000, `${size} bytes`);
  for (const part of ["@codemirror/view", "d3-zoom", "@fontsource-variable/jetbrains-mono", "SIL OPEN FONT LICENSE", "chumsky"]) assert.ok(read("LICENSES.txt").includes(part), part);
});
