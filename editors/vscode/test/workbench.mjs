// VS Code for the tests and the screenshot: code-server with the packaged extension, in headless Chromium.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { chromium } from "playwright-core";
import { ATTEMPT_MS, eventually, insist, PATIENCE_MS } from "./waiting.mjs";

const OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic", "--disable-gpu", "--no-first-run"];
/** code-server would spend seconds on compressing its scripts. */
const UNCOMPRESSED = { "Accept-Encoding": "identity" };
const QUIET = {
  "chat.disableAIFeatures": true,
  "editor.cursorBlinking": "solid",
  "editor.minimap.enabled": false,
  "extensions.autoCheckUpdates": false,
  "extensions.ignoreRecommendations": true,
  "files.autoSave": "off",
  "git.enabled": false,
  // On a loaded machine, the usual budget could end an analysis before the verdict that a test waits for.
  "petrel.analysis.timeout": PATIENCE_MS / 1000,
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

  /** A path inside the extension as it is installed. */
  installed(path) {
    const extensions = join(this.home, "extensions");
    return join(extensions, readdirSync(extensions).find((name) => name.startsWith("petrel.")), path);
  }

  /** What the extension has written to its output channel. */
  log() {
    const logs = join(this.home, "data/logs");
    const names = readdirSync(logs, { recursive: true }).filter((name) => name.endsWith("Petrel.log"));
    return names.map((name) => readFileSync(join(logs, name), "utf8")).join("");
  }

  async start({ vsix = "petrel.vsix", settings = {}, flags = [], ...view }) {
    const root = join(import.meta.dirname, "..");
    if (!existsSync(join(root, vsix))) throw new Error(`${vsix} is missing: \`npm test\` makes it`);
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
    execFileSync(program, [...folders, "--install-extension", `./${vsix}`], { env, cwd: root });
    const local = ["--auth", "none", "--bind-addr", "127.0.0.1:0", "--disable-telemetry", "--disable-update-check", "--disable-proxy"];
    this.server = spawn(program, [...folders, ...local, ...flags], { env, detached: true, stdio: ["ignore", "pipe", "pipe"] });
    let log = "";
    for (const stream of [this.server.stdout, this.server.stderr]) stream.on("data", (data) => (log += data));
    process.once("exit", () => this.kill());
    for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => process.exit(1));
    const address = await eventually(() => /http:\/\/127\.0\.0\.1:\d+/.exec(log)?.[0] ?? Promise.reject(new Error(log)));

    this.browser = await chromium.launch({ executablePath: onPath("chromium"), args: OFFLINE });
    const context = await this.browser.newContext({ viewport: { width: 1400, height: 850 }, reducedMotion: "reduce", extraHTTPHeaders: UNCOMPRESSED, ...view });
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

  press(keys) {
    return this.page.keyboard.press(keys);
  }

  /** Unlike the browser's own button, the command waits until VS Code has stored which tabs are open. */
  async reload() {
    await Promise.all([this.page.waitForEvent("load"), this.command("Developer: Reload Window")]);
  }

  /** The row of the quick input that has this label. */
  row(label) {
    return this.page.locator(".quick-input-list .monaco-list-row").getByText(label, { exact: true }).first();
  }

  /** Types into the quick input, and takes the row with that label once it is there. */
  async pick(typed, label) {
    const input = this.page.locator(".quick-input-widget input");
    // Focus that moves late closes the input, and a command whose extension is still loading is not listed
    // until the text changes.
    let attempts = 0;
    await insist(async (limit) => {
      if (!(await input.isVisible())) await this.page.locator(".command-center-center").first().click({ timeout: ATTEMPT_MS });
      await input.fill(typed + " ".repeat(attempts++ % 2), limit);
      await this.row(label).waitFor(limit);
      await this.row(label).click({ timeout: ATTEMPT_MS });
    });
  }

  command(title) {
    return this.pick(`>${title}`, title);
  }

  /** Waits until a file is the active one, and has the keyboard. */
  async isTypingIn(name, limit) {
    await this.page.locator(".editor-group-container.active .tab.active", { hasText: name }).waitFor(limit);
    await this.page.locator(".editor-group-container.active .monaco-editor.focused").waitFor(limit);
  }

  /** Opens a file that need not be a net. */
  async openText(name) {
    await eventually(async () => {
      await this.pick(name, name);
      await this.isTypingIn(name, { timeout: ATTEMPT_MS });
    });
  }

  /**
   * Opens a net, and waits for the server's first word on it. The status bar shows a spinner long before that, while
   * VS Code has nobody to ask for completions, and forgets the keys that would ask for them.
   */
  async open(name) {
    await this.openText(name);
    await eventually(async () => {
      const tooltip = await this.tooltip();
      assert.ok(tooltip.includes(`File: ${name}`) && !tooltip.includes("Reading the net"), tooltip);
    });
  }

  /** The text and the tooltip of the status, as a screen reader gets them. */
  async tooltip() {
    return (await this.status.getAttribute("aria-label")).replaceAll("\\", "");
  }

  /** Waits until the status names this server. */
  async runs(server) {
    await eventually(async () => assert.equal((await this.tooltip()).split("Server: ")[1], server));
  }

  /** Waits for the end of the analysis. After an edit, wait first for some effect of that, or this sees the older text's. */
  async analysed() {
    await this.status.locator(".codicon:not(.codicon-loading)").waitFor();
  }

  /** Puts the cursor at the end of a text. It searches, since lenses and hints that come late would shift a click. */
  async goTo(text) {
    const input = this.editor.getByRole("textbox", { name: "Find", exact: true });
    const position = this.page.locator('[id="status.editor.selection"]');
    // A preview that has just been shown takes the keyboard a little later.
    await insist(async (limit) => {
      await this.page.locator(".editor-group-container .tab.active").first().click();
      await this.editor.and(this.page.locator(".focused")).waitFor(limit);
      await this.press("Control+Home");
      await position.filter({ hasText: /Ln 1, Col 1\s*$/ }).waitFor(limit);
      await this.press("Control+F");
      await input.fill("", limit);
      await input.fill(text, limit);
      await position.filter({ hasText: `(${text.length} selected)` }).waitFor(limit);
    });
    await this.editor.locator(".find-widget").getByRole("button", { name: /^Close/ }).click();
    await this.editor.locator(".find-widget.visible").waitFor({ state: "detached" });
    await this.press("ArrowRight");
  }

  /** Puts another text in the place of the last character of one. */
  async changeEnd(text, to) {
    await this.goTo(text);
    await this.press("Backspace");
    await this.page.keyboard.type(to);
  }

  /** Renames what the cursor is on. */
  async rename(to) {
    const input = this.page.locator(".rename-box input:focus");
    await eventually(async () => {
      await this.press("F2");
      await input.waitFor({ timeout: ATTEMPT_MS });
    });
    await this.page.keyboard.type(`${to}\n`);
  }

  /** Takes a quick fix at the cursor. The list is asked for again until it has that fix. */
  async quickFix(title) {
    const row = this.page.locator(".action-widget .monaco-list-row.action", { hasText: title }).first();
    const answer = this.page.locator(".action-widget .monaco-list-row, .monaco-editor-overlaymessage").first();
    let misses = 0;
    await insist(async (limit) => {
      await this.analysed();
      await this.press("Escape");
      await answer.waitFor({ state: "hidden", ...limit });
      await this.press("Control+.");
      await answer.waitFor(limit);
      if (!(await row.isVisible())) {
        // A first miss may have come before the verdicts. After more, the search for repairs has run out of time,
        // as it can on a loaded machine, and only an edit starts another.
        if (++misses % 3 === 0) for (const key of ["Escape", "Space", "Backspace"]) await this.press(key);
        assert.fail(`no quick fix is called ${title}`);
      }
      // The list ignores a pointer that has not moved.
      await row.hover({ force: true, timeout: ATTEMPT_MS });
      await row.click({ timeout: ATTEMPT_MS });
    });
  }

  /** Clicks a lens until something appears. A lens that is about to be replaced does nothing. */
  async lens(title, effect) {
    await eventually(async () => {
      await this.editor.locator(".codelens-decoration a", { hasText: title }).first().click({ timeout: ATTEMPT_MS });
      await effect.waitFor({ timeout: ATTEMPT_MS });
    });
  }

  /** Saves the active file, and waits until that is done. */
  async save() {
    await this.press("Control+S");
    await this.page.locator(".editor-group-container.active .tab.active:not(.dirty)").waitFor();
  }

  async closeTab(name) {
    const tab = this.page.locator(".tab", { hasText: name });
    await tab.getByRole("button", { name: /^Close/ }).click();
    await tab.waitFor({ state: "detached" });
  }

  /** Answers the dialog that asks for a file, with the name that it proposes or another. */
  async chooseFile(name) {
    const dialog = this.page.locator(".quick-input-widget");
    // Once it has listed its folder, it writes the proposed name over whatever has been typed.
    await this.row("..").waitFor();
    if (name) await dialog.locator("input[type=text]").fill(join(this.folder, name));
    await dialog.getByRole("button", { name: "OK" }).click();
  }

  async exportAs(format, name) {
    await this.command("Petrel: Export the Net…");
    await this.row(format).click();
    await this.chooseFile(name);
  }

  async openExample(typed, name) {
    await this.command("Petrel: Open an Example…");
    await this.page.locator(".quick-input-title", { hasText: "Open an Example" }).waitFor();
    await this.pick(typed, name);
  }

  /** The lines of a text editor that hold these words, with any blanks between them. */
  line(words, editor = this.editor) {
    return editor.locator(".view-line", { hasText: new RegExp(words.replaceAll(" ", "\\s+")) });
  }

  suggestion(text) {
    return this.page.locator(".suggest-widget.visible .monaco-list-row", { hasText: text }).first();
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
