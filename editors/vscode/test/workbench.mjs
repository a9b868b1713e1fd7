// VS Code for the tests and the screenshot: code-server with the packaged extension, in headless Chromium.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { chromium } from "playwright-core";

const PATIENCE_MS = 120_000;
export const ATTEMPT_MS = 20_000;
const OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic", "--no-first-run"];
const QUIET = {
  "chat.disableAIFeatures": true,
  "editor.minimap.enabled": false,
  "extensions.autoCheckUpdates": false,
  "extensions.ignoreRecommendations": true,
  "files.autoSave": "off",
  "git.enabled": false,
  "security.workspace.trust.startupPrompt": "never",
  "telemetry.telemetryLevel": "off",
  "workbench.editor.enablePreview": false,
  // A tooltip under the resting pointer would cover the next thing to click.
  "workbench.hover.delay": 1e6,
  "workbench.reduceMotion": "on",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "workbench.startupEditor": "none",
  "workbench.tips.enabled": false,
};

const EXAMPLES = join(import.meta.dirname, "../../../examples");
export const example = (name) => readFileSync(join(EXAMPLES, name), "utf8");
export const exampleNames = readdirSync(EXAMPLES).filter((name) => /\.(petri|net|pnml)$/.test(name));

function onPath(name) {
  const found = process.env.PATH.split(delimiter).map((folder) => join(folder, name)).find(existsSync);
  if (!found) throw new Error(`${name} is not on PATH; .ci/editors installs it`);
  return found;
}

/** Repeats an assertion until it holds. */
export async function eventually(check) {
  const deadline = Date.now() + PATIENCE_MS;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await pause(100);
    }
  }
}

export class Workbench {
  home = mkdtempSync(join(tmpdir(), "petrel-vscode-"));

  constructor(folderName) {
    this.folder = join(this.home, folderName);
  }

  write(name, content) {
    const path = join(this.folder, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content);
    return path;
  }

  read(name) {
    return readFileSync(join(this.folder, name), "utf8");
  }

  async start({ settings = {}, flags = [], ...view }) {
    const vsix = join(import.meta.dirname, "../petrel.vsix");
    if (!existsSync(vsix)) throw new Error("petrel.vsix is missing: run `npm run package`");
    mkdirSync(join(this.home, "data/User"), { recursive: true });
    writeFileSync(join(this.home, "data/User/settings.json"), JSON.stringify({ ...QUIET, ...settings }));

    const program = onPath("code-server");
    const env = {
      ...process.env,
      // conda's launcher runs the first node on PATH, and needs the one beside it.
      PATH: dirname(program) + delimiter + process.env.PATH,
      HOME: this.home,
      XDG_CONFIG_HOME: this.home,
      XDG_DATA_HOME: this.home,
      EXTENSIONS_GALLERY: "{}",
    };
    const folders = ["--user-data-dir", join(this.home, "data"), "--extensions-dir", join(this.home, "extensions")];
    // By a relative name, because that launcher splits arguments at spaces.
    execFileSync(program, [...folders, "--install-extension", "./petrel.vsix"], { env, cwd: dirname(vsix) });
    const local = ["--auth", "none", "--bind-addr", "127.0.0.1:0", "--disable-telemetry", "--disable-update-check", "--disable-proxy"];
    this.server = spawn(program, [...folders, ...local, ...flags], { env, detached: true, stdio: ["ignore", "pipe", "pipe"] });
    let log = "";
    for (const stream of [this.server.stdout, this.server.stderr]) stream.on("data", (data) => (log += data));
    process.once("exit", () => this.kill());
    for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => process.exit(1));
    const address = await eventually(() => /http:\/\/127\.0\.0\.1:\d+/.exec(log)?.[0] ?? Promise.reject(new Error(log)));

    this.browser = await chromium.launch({ executablePath: onPath("chromium"), args: OFFLINE });
    const context = await this.browser.newContext({ viewport: { width: 1400, height: 850 }, ...view });
    context.setDefaultTimeout(PATIENCE_MS);
    this.page = await context.newPage();
    this.status = this.page.locator('[id="petrel.petrel.verdicts"]');
    this.editor = this.page.locator(".editor-instance .monaco-editor").first();
    this.preview = this.webview("petrel.petrel");
    await this.page.goto(`${address}/?folder=${encodeURIComponent(this.folder)}`);
    await this.page.locator(".explorer-folders-view .monaco-list-row").first().waitFor();
  }

  kill() {
    if (this.server?.exitCode === null && this.server.signalCode === null) process.kill(-this.server.pid, "SIGKILL");
  }

  async stop() {
    await this.browser?.close();
    if (this.server?.exitCode === null) await Promise.all([once(this.server, "exit"), this.kill()]);
    rmSync(this.home, { recursive: true, force: true, maxRetries: 5 });
  }

  /** Types into the quick input, and takes the row with that label once it is there. */
  async pick(typed, label) {
    const input = this.page.locator(".quick-input-widget input");
    const row = this.page.locator(".quick-input-list .monaco-list-row").getByText(label, { exact: true }).first();
    // Focus that moves late closes the input, and a command whose extension is still loading is not listed
    // until the text changes.
    let attempts = 0;
    await eventually(async () => {
      if (!(await input.isVisible())) await this.page.locator(".command-center-center").first().click({ timeout: ATTEMPT_MS });
      await input.fill(typed + " ".repeat(attempts++ % 2), { timeout: ATTEMPT_MS });
      await row.click({ timeout: ATTEMPT_MS });
    });
  }

  command(title) {
    return this.pick(`>${title}`, title);
  }

  async open(name) {
    await this.pick(name, name);
    await this.page.locator(".editor-group-container.active .tab.active", { hasText: name }).waitFor();
    await this.page.locator(".editor-group-container.active .monaco-editor.focused").waitFor();
  }

  /** Puts the cursor at the end of a text. It searches, since lenses and hints that come late would shift a click. */
  async goTo(text) {
    await this.page.locator(".editor-group-container .tab.active").first().click();
    await this.page.locator(".editor-instance .monaco-editor.focused").first().waitFor();
    await this.page.keyboard.press("Control+Home");
    await this.page.keyboard.press("Control+F");
    const input = this.editor.getByRole("textbox", { name: "Find", exact: true });
    await input.fill("");
    await input.fill(text);
    await this.page.locator('[id="status.editor.selection"]', { hasText: `(${text.length} selected)` }).waitFor();
    await this.editor.locator(".find-widget").getByRole("button", { name: /^Close/ }).click();
    await this.editor.locator(".find-widget.visible").waitFor({ state: "detached" });
    await this.page.keyboard.press("ArrowRight");
  }

  /** Takes a quick fix at the cursor. The list is asked for again until the analysis has put that fix in it. */
  async quickFix(title) {
    const row = this.page.locator(".action-widget .monaco-list-row.action", { hasText: title }).first();
    await eventually(async () => {
      await this.page.keyboard.press("Escape");
      await this.page.keyboard.press("Control+.");
      await row.waitFor({ timeout: ATTEMPT_MS });
    });
    // The list ignores a pointer that has not moved.
    await row.hover({ force: true });
    await row.click();
  }

  /** The page that an extension shows. */
  webview(extension) {
    return this.page.frameLocator(`iframe.webview[src*="extensionId=${extension}"]`).frameLocator("#active-frame");
  }

  toast(text) {
    return this.page.locator(".notification-list-item", { hasText: text }).first();
  }

  node(id) {
    return this.preview.locator(`.node[data-id="${id}"]`);
  }
}
