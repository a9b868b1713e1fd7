// Takes the README's screenshot in real VS Code: the swimming pool with a cabin too few, played into its deadlock.

import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { example, Workbench } from "../test/workbench.mjs";

const images = join(import.meta.dirname, "../../../docs/images");
const [WIDTH, HEIGHT, TITLE_BAR, DIVIDER] = [1680, 800, 35, 1020];
const settings = {
  "breadcrumbs.enabled": false,
  "editor.occurrencesHighlight": "off",
  "editor.lightbulb.enabled": "off",
  "editor.scrollbar.horizontal": "hidden",
  "workbench.activityBar.location": "hidden",
  "workbench.colorTheme": "Default Dark Modern",
};

const code = new Workbench("nets");
code.write("pool.petri", example("pool.petri").replace(/\n+expect .*/, ""));
try {
  await code.start({ settings, flags: ["--disable-workspace-trust"], viewport: { width: WIDTH, height: HEIGHT }, deviceScaleFactor: 1.5 });
  const { page, preview, editor } = code;
  await code.open("pool.petri");
  await page.keyboard.press("Control+B");
  await code.command("Petrel: Show the Net");
  await code.node("p:Cabins").waitFor();
  await page.mouse.move(WIDTH / 2, HEIGHT / 2);
  await page.locator(".monaco-sash.hover").waitFor();
  await page.mouse.down();
  await page.mouse.move(DIVIDER, HEIGHT / 2, { steps: 4 });
  await page.mouse.up();
  await code.changeEnd("cabins = 6", "5");
  await preview.locator(".blamed").first().waitFor();
  await preview.locator("#witnesses").selectOption("deadlock_free");
  await preview.getByLabel("To the end").click();
  await preview.getByText("nothing can fire").waitFor();
  await code.goTo("= bags, Cab");
  await code.command("Go to Next Problem (Error, Warning, Info)");
  await editor.locator(".marker-widget").waitFor();
  mkdirSync(images, { recursive: true });
  await page.screenshot({ path: join(images, "vscode.png"), animations: "disabled", clip: { x: 0, y: TITLE_BAR, width: WIDTH, height: HEIGHT - TITLE_BAR } });
} finally {
  await code.stop();
}
