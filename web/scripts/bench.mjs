// Measures the built site in Chromium: its size, the time to the first verdicts, and the time from a key to all verdicts.

import { compressedSize, exampleNames, launch, serve, siteFiles } from "../test/site.mjs";

const LOADS = 15;
const EDITS = 15;
/** Lets what follows the verdicts, such as the picture, end before the next edit. */
const REST_MS = 150;
/** Chromium is busy for a second or so with a new profile, and after a first visit with storing the site. */
const SETTLE_MS = 2000;

/** Runs in the page, and notes when a key was last pressed and when verdicts were last complete. */
function watch() {
  const { document, MutationObserver } = globalThis;
  globalThis.addEventListener("keydown", ({ timeStamp }) => Object.assign(globalThis, { pressedAt: timeStamp, doneAt: undefined }), { capture: true });
  new MutationObserver(() => {
    if (document.querySelector("#results[data-state=done] [data-answer=yes]")) globalThis.doneAt ??= performance.now();
  }).observe(document, { subtree: true, attributeFilter: ["data-state"] });
}

/**
 * The milliseconds from the last key, or else from the start of loading, until the verdicts were in the page.
 * @param {import("playwright-core").Page} page
 */
async function elapsed(page) {
  await page.waitForFunction(() => globalThis.doneAt, null, { polling: 100 });
  return page.evaluate(() => globalThis.doneAt - (globalThis.pressedAt ?? 0));
}

/**
 * @param {string} what
 * @param {number[]} times
 */
function report(what, times) {
  const sorted = times.toSorted((one, other) => one - other);
  console.log(`${what.padEnd(32)} median ${sorted[sorted.length >> 1].toFixed(0).padStart(4)} ms, slowest ${sorted.at(-1).toFixed(0).padStart(4)} ms`);
}

const megabytes = (/** @type {number} */ bytes) => `${(bytes / 1e6).toFixed(2)} MB`;
console.log(`gzipped: ${megabytes(compressedSize())}, of which the WebAssembly is ${megabytes(compressedSize(siteFiles().filter((path) => path.endsWith(".wasm"))))}`);

const [site, browser] = await Promise.all([serve(), launch()]);
const loads = [];
let page;
for (let turn = 0; turn < LOADS; turn++) {
  await page?.close();
  // Each page has a profile of its own, with nothing cached.
  page = await browser.newPage({ viewport: { width: 1366, height: 768 } });
  await page.addInitScript(watch);
  await page.waitForTimeout(SETTLE_MS);
  await page.goto(site.url);
  loads.push(await elapsed(page));
}
report("first verdicts, on a first visit", loads);
await page.waitForTimeout(SETTLE_MS);

// The server keeps its analysis through an edit that leaves the net alone, so each edit gives a new place another name.
for (const name of exampleNames) {
  await page.getByRole("button", { name: "Examples" }).click();
  await page.locator("dialog").getByRole("button", { name }).click();
  await page.locator(".cm-content").press("Control+End");
  if (name.endsWith(".pnml")) {
    await page.keyboard.press("Control+f");
    await page.keyboard.type("</page>\n");
    await page.keyboard.press("Escape");
    await page.keyboard.insertText('<place id="spare"/></page>');
    for (let left = 0; left < '"/></page>'.length; left++) await page.keyboard.press("ArrowLeft");
  } else await page.keyboard.insertText(name.endsWith(".net") ? "\npl spare" : "\nplace spare");
  const times = [];
  for (let edit = 0; edit < EDITS; edit++) {
    await page.waitForTimeout(REST_MS);
    await page.keyboard.press("x");
    times.push(await elapsed(page));
  }
  report(name, times);
}
await browser.close();
site.close();
