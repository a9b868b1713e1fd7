// One session in real VS Code. It begins in an untrusted folder whose settings name another server.

import assert from "node:assert/strict";
import { chmodSync, existsSync, readFileSync, renameSync } from "node:fs";
import { join } from "node:path";
import { session } from "./session.mjs";
import { eventually, example, Workbench } from "./workbench.mjs";

const LIVE_POOL = "H1S-WMG≤ · structurally bounded · 4 minimal siphons · live · reversible";
const POOL = "piscine à [6] cabines.petri";

const code = new Workbench("réseaux [v2] (100%)");
const pidFile = join(code.home, "pid");
const ownServer = code.write("tools/my petrel", `#!/bin/sh\necho $$ > '${pidFile}'\nexec ./server/petrel "$@"\n`);
chmodSync(ownServer, 0o755);
code.write(".vscode/settings.json", JSON.stringify({ "petrel.server.path": ownServer }));
code.write(POOL, example("pool.petri"));
code.write("mutex é.NET", example("mutex.net"));
code.write("pajek.net", "*Vertices 2\n1 a\n2 b\n");
code.write("feux [tricolores].pnml", example("traffic-lights.pnml"));
code.write("broken.pnml", "<pnml><net>");

const { step, press, type, status } = session(code);
const toast = (text) => code.page.locator(".notification-list-item", { hasText: text }).first();

async function setCabins(from, to) {
  await code.goTo(`cabins = ${from}`);
  await press("Backspace");
  await type(to);
}

step("the server inside gives verdicts, and an untrusted workspace cannot name another", async () => {
  await code.open(POOL);
  await press("Control+B");
  await status(LIVE_POOL);
  await code.editor.locator(".codelens-decoration", { hasText: "live" }).first().waitFor();
  assert.ok(!existsSync(pidFile));
});

step("a squiggle follows an edit", async () => {
  const squiggle = code.editor.locator(".squiggly-warning");
  assert.equal(await squiggle.count(), 0);
  await setCabins("6", "5");
  await eventually(async () => {
    const box = await squiggle.first().boundingBox();
    const name = await code.editor.locator(".view-line").getByText(/^Cabins$/).first().boundingBox();
    assert.ok(Math.hypot(box.x - name.x, box.y - name.y, box.width - name.width) < 5, "the squiggle is not on Cabins");
  });
  await code.status.locator(".codicon-error").waitFor();
  await setCabins("5", "6");
  await status(LIVE_POOL);
  await squiggle.first().waitFor({ state: "detached" });
});

step("a hover describes the shared place", async () => {
  await code.goTo("= bags, Cab");
  await code.command("Show or Focus Hover");
  await code.page.locator(".monaco-hover", { hasText: /shared/i }).waitFor();
  await press("Escape");
});

step("a setting reaches the server", async () => {
  const bound = code.editor.locator(".view-line", { hasText: "≤" }).first();
  await bound.waitFor();
  code.write(".vscode/settings.json", JSON.stringify({ "petrel.server.path": ownServer, "petrel.inlayHints.bounds": false }));
  await bound.waitFor({ state: "detached" });
});

step("a .net file is claimed only if it is Tina's", async () => {
  const mode = code.page.locator('[id="status.editor.mode"]');
  await code.open("pajek.net");
  await code.open("mutex é.NET");
  await mode.getByText("Tina").waitFor();
  await code.open("pajek.net");
  await mode.getByText("Plain Text").waitFor();
});

step("a PNML file opens as .petri, and a broken one says why not", async () => {
  await code.open("broken.pnml");
  await code.command("Petrel: Open as .petri");
  await toast(/XML/i).waitFor();
  await code.open("feux [tricolores].pnml");
  await code.command("Petrel: Open as .petri");
  await status("live");
  await press("Control+S");
  await eventually(() => assert.match(readFileSync(join(code.folder, "feux [tricolores].petri"), "utf8"), /^trans /m));
});

step("a net is exported beside its file", async () => {
  await code.open("mutex é.NET");
  await status("live");
  await code.command("Petrel: Export the Net…");
  await code.page.locator(".quick-input-list").getByText("SVG", { exact: true }).click();
  await code.page.locator(".quick-input-widget").getByRole("button", { name: "OK" }).click();
  await eventually(() => assert.match(readFileSync(join(code.folder, "mutex é.svg"), "utf8"), /<svg[^]*critical_a/));
});

step("a trusted workspace can name the server", async () => {
  await code.page.locator(".statusbar").getByText("Restricted Mode").click();
  await code.page.getByRole("button", { name: "Trust", exact: true }).click();
  await eventually(() => assert.ok(existsSync(pidFile)));
  await code.page.locator(".monaco-modal-editor-block").getByRole("button", { name: /^Close/ }).first().click();
  await status("live");
});

step("a dead or missing server is reported, and restarts", async () => {
  renameSync(ownServer, `${ownServer}.away`);
  process.kill(Number(readFileSync(pidFile, "utf8")), "SIGKILL");
  await status("Petrel is down");
  await toast("The Petrel server stopped").getByRole("button", { name: "Restart" }).click();
  await toast("my petrel was not found").waitFor();
  renameSync(`${ownServer}.away`, ownServer);
  await code.status.click();
  await status("live");
});
