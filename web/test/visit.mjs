// A visitor's tab. Every test also fails on a request to another host, a breach of the page's policy, or an uncaught error.

import assert from "node:assert/strict";
import { after, before } from "node:test";
import { setTimeout as pause } from "node:timers/promises";
import { deflateSync } from "node:zlib";
import { launch, PATIENCE_MS, serve } from "./site.mjs";

export const KETTLE = "place cold = 1, hot\ntrans boil: cold -> hot\ntrans cool: hot -> cold\n";

/** The fragment of a link to `[[path, text], …]`. */
export const fragmentOf = (files) => `#net=${deflateSync(JSON.stringify(files)).toString("base64url")}`;

/** Repeats an assertion until it holds. */
export async function eventually(check) {
  const deadline = Date.now() + PATIENCE_MS;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await pause(30);
    }
  }
}

export class Tab {
  constructor(page) {
    this.page = page;
    this.preview = page.frameLocator("#preview");
  }

  async press(...keys) {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  type(text) {
    return this.page.keyboard.type(text);
  }

  /** Puts the keyboard on a button that no dialog covers, and presses Enter. */
  choose(name) {
    return this.page.locator("dialog[open], body:not(:has(dialog[open]))").getByRole("button", { name }).first().press("Enter");
  }

  sees(selector, hasText) {
    return this.page.locator(selector, { hasText }).first().waitFor();
  }

  /** Waits for the finished verdicts of the current text. */
  headline(words) {
    return this.sees("#results[data-state=done] #headline", words);
  }

  shows(name) {
    return this.page.locator("#net-name").getByText(name, { exact: true }).waitFor({ state: "attached" });
  }

  /** The text on the screen, without its hints. */
  text() {
    return this.page.locator(".cm-line").evaluateAll((lines) => {
      const own = (node) => (node.matches?.(".hint, .cm-placeholder") ? "" : (node.data ?? [...node.childNodes].map(own).join("")));
      return lines.map(own).join("\n");
    });
  }

  hasText(expected) {
    return eventually(async () => (typeof expected === "string" ? assert.equal : assert.match)(await this.text(), expected));
  }

  /** Puts the cursor at the end of the text. */
  toEnd() {
    return this.page.locator(".cm-content").press("Control+End");
  }

  /** Selects the first match, by the editor's search. */
  async find(text) {
    await this.page.locator(".cm-content").press("Control+Home");
    await this.press("Control+f");
    await this.type(text);
    await this.press("Enter", "Escape");
  }

  async openExample(name) {
    await this.choose("Examples");
    await this.choose(name);
  }

  async openFiles(files) {
    const picker = this.page.waitForEvent("filechooser");
    // Playwright begins to listen for the picker only with its next command.
    await this.page.title();
    await this.choose(/^Open$/);
    await (await picker).setFiles(Object.entries(files).map(([name, content]) => ({ name, mimeType: "", buffer: Buffer.from(content) })));
  }
}

/** Where typing replaces a selection, Chromium itself writes a style attribute, which the editor then discards. */
function reportBreaches() {
  globalThis.addEventListener("securitypolicyviolation", ({ effectiveDirective, blockedURI, sourceFile }) => {
    if (effectiveDirective !== "style-src-attr" || sourceFile) throw new Error(`${effectiveDirective} has blocked ${blockedURI} in ${sourceFile}`);
  });
}

/** Starts a browser for the tests of a file, and gives the function with which a test visits the site. */
export function browsing(flags = []) {
  let browser;
  before(async () => (browser = await launch(flags)));
  after(() => browser.close());

  return async (t, { fragment = "", prepare, intercept, ...options } = {}) => {
    const site = await serve(intercept);
    const context = await browser.newContext({ viewport: { width: 1280, height: 900 }, reducedMotion: "reduce", serviceWorkers: "block", ...options });
    context.setDefaultTimeout(PATIENCE_MS);
    const faults = [];
    context.on("request", (request) => {
      if (!request.url().startsWith(site.url) && !request.url().startsWith("blob:")) faults.push(`a request for ${request.url()}`);
    });
    context.on("weberror", (fault) => faults.push(fault.error().stack));
    await context.addInitScript(reportBreaches);
    t.after(async () => {
      await context.close();
      site.close();
      assert.deepEqual(faults, []);
    });
    if (prepare) await context.addInitScript(prepare);
    const another = async (address = site.url) => {
      const page = await context.newPage();
      await page.goto(address);
      return Object.assign(new Tab(page), { site, another, faults });
    };
    return another(site.url + fragment);
  };
}
