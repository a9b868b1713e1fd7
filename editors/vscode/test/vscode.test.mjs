// One session in real VS Code. It begins in an untrusted folder whose settings name another server.

import assert from "node:assert/strict";
import { chmodSync, existsSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { session } from "./session.mjs";
import { eventually, insist } from "./waiting.mjs";
import { example, Workbench } from "./workbench.mjs";

const LIVE_POOL = "live · 2 claims hold · reversible";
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
code.write("asks.petri", "place cold = 1, hot\ntrans boil: cold -> hot\ntrans cool: 3*hot -> 3*cold\nask max 7*hot\n");
const OTHER_TOOLS = {
  "lamp.ndr": "p 50 50 off 1 n\np 250 50 on 0 n\nt 150 20 ndr_up 0 w n\ne off ndr_up 1 n\ne ndr_up on 1 n\nh lamp\n",
  "lamp.lola": "{ A lamp. }\nPLACE off, on;\nMARKING off: 1;\nTRANSITION lola_up CONSUME off; PRODUCE on;\n",
  "lamp.apt": ".type PN\n.places off on\n.transitions apt_up\n.flows apt_up: {off} -> {on}\n.initial_marking {off}\n",
  "lamp.ll_net": 'PEP\nPTNet\nFORMAT_N\nPL\n"off"M1\n"on"\nTR\n"pep_up"\nTP\n1<2\nPT\n1>1\n',
  "lamp.g": ".outputs stg_up\n.graph\noff stg_up\nstg_up on\n.marking {off}\n.end\n",
};
Object.entries(OTHER_TOOLS).forEach(([name, text]) => code.write(name, text));
code.write("grammar.g", "grammar Lamp;\n");
code.write("broken.lola", "PLACE off;\nMARKING of: 1;\n");
code.write("broken.pnml", "<pnml><net>");

const { step, press, type, status } = session(code, { viewport: { width: 1280, height: 720 } });
const setCabins = (from, to) => code.changeEnd(`cabins = ${from}`, to);

step("the server inside gives verdicts, and an untrusted workspace cannot name another", async () => {
  await code.open(POOL);
  await press("Control+B");
  await status(LIVE_POOL);
  await code.editor.locator(".codelens-decoration", { hasText: "H1S-WMG≤ · structurally bounded · 4 minimal siphons · live" }).waitFor();
  await code.runs("the binary in the extension");
  assert.ok(!existsSync(pidFile));
});

step("a healthy net has no squiggle and no problem", async () => {
  assert.equal(await code.editor.locator('[class*="squiggly-"]').count(), 0);
  assert.match(await code.page.locator('[id="status.problems"]').getAttribute("aria-label"), /^No Problems/);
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
  await status("2 claims fail · not live (deadlock)");
  const isWhole = await code.status.locator("a").evaluate((label) => {
    const right = label.ownerDocument.querySelector(".statusbar .right-items .statusbar-item:last-child").getBoundingClientRect();
    return label.scrollWidth <= label.clientWidth && label.getBoundingClientRect().right <= right.left;
  });
  assert.ok(isWhole, "the status is cut off");
  await setCabins("5", "6");
  await status(LIVE_POOL);
  await squiggle.first().waitFor({ state: "detached" });
});

step("a repair is offered on the line that it edits", async () => {
  await setCabins("6", "5");
  await status("deadlock");
  await code.quickFix(/Add 1 token to Cabins/);
  await status(LIVE_POOL);
  await code.editor.locator(".view-line", { hasText: /cabins\s=\s6/ }).waitFor();
});

step("formatting says why it did nothing", async () => {
  await setCabins("6", "=");
  await code.command("Format Document");
  await code.toast("Not formatted, because of the error on line 6").waitFor();
  await code.command("Notifications: Clear All Notifications");
  await setCabins("=", "6");
  await status(LIVE_POOL);
});

step("a hover describes the shared place", async () => {
  await code.goTo("= bags, Cab");
  await insist(async (limit) => {
    await code.command("Show or Focus Hover");
    await code.page.locator(".monaco-hover", { hasText: /shared/i }).waitFor(limit);
  });
  await press("Escape");
});

step("a setting reaches the server", async () => {
  const bound = code.editor.locator(".view-line", { hasText: "(max" }).first();
  await bound.waitFor();
  // VS Code would cut the last of so many hints on one line short.
  await code.line("Dressed\\s*\\(max 6\\)").waitFor();
  // VS Code misses a change that comes before it has begun to watch the file.
  await insist(async (limit) => {
    code.write(".vscode/settings.json", JSON.stringify({ "petrel.server.path": ownServer, "petrel.inlayHints.bounds": false }));
    await bound.waitFor({ state: "detached", ...limit });
  });
});

step("a question has its hint, and a witness its table, which follows the text", async () => {
  const table = code.page.locator(".editor-instance .monaco-editor[data-uri^='petrel-trace:']");
  await code.open("asks.petri");
  await code.line("hot = 7").waitFor();
  await code.lens("as a table", code.line("1 boil cold 1 → 0, hot 0 → 1", table));
  await code.goTo("cold = 1");
  await press("Backspace");
  await code.line("This table waits", table).waitFor();
  await type("2");
  await code.line("2 boil cold 1 → 0, hot 1 → 2", table).click();
  await eventually(async () => {
    const light = await code.editor.locator('.view-overlays [class*="TextEditorDecorationType"]').boundingBox();
    assert.equal(light.y, (await code.line("trans boil").boundingBox()).y);
  });
  await code.closeTab("asks.petri.trace");
});

step("a .net file is claimed only if it is Tina's", async () => {
  const mode = code.page.locator('[id="status.editor.mode"]');
  await code.openText("pajek.net");
  await code.open("mutex é.NET");
  await mode.getByText("Tina").waitFor();
  await code.openText("pajek.net");
  await mode.getByText("Plain Text").waitFor();
});

step("a PNML file gets diagnostics, verdicts and the preview as it is", async () => {
  await code.open("broken.pnml");
  await status("1 error in the net");
  await code.editor.locator(".squiggly-error").waitFor();
  await code.open("feux [tricolores].pnml");
  await status("live · reversible");
  await code.command("Petrel: Show the Net");
  await code.node("t:north_go").waitFor();
  await code.closeTab("Net of");
});

step("the files of other tools get diagnostics and the preview", async () => {
  await code.openText("grammar.g");
  await code.page.locator('[id="status.editor.mode"]').getByText("Plain Text").waitFor();
  await code.open("broken.lola");
  await code.editor.locator(".squiggly-error").waitFor();
  for (const [name, text] of Object.entries(OTHER_TOOLS)) {
    await code.open(name);
    await status("sound");
    await code.command("Petrel: Show the Net");
    await code.node(`t:${/\w+_up/.exec(text)[0]}`).waitFor();
    await code.closeTab("Net of");
  }
});

step("a PNML file opens as .petri, and a broken one says why not", async () => {
  await code.open("broken.pnml");
  await code.command("Petrel: Open as .petri");
  await code.toast(/XML/i).waitFor();
  await code.open("feux [tricolores].pnml");
  await code.command("Petrel: Open as .petri");
  await code.toast("comments are left out").waitFor();
  await code.isTypingIn("feux [tricolores].petri");
  await eventually(async () => assert.match(await code.tooltip(), /\blive\b[^]*File: feux \[tricolores\]\.petri/));
  await press("Control+S");
  // The editor of the file takes the place of the draft's, and with it the keyboard.
  await code.editor.and(code.page.locator('.focused:not([data-uri^="untitled:"])')).waitFor();
  await eventually(() => assert.match(code.read("feux [tricolores].petri"), /^trans /m));
});

step("a net is exported beside its file", async () => {
  await code.open("mutex é.NET");
  await status("live");
  await code.exportAs("SVG");
  await code.toast("Exported mutex é.svg.").waitFor();
  assert.match(code.read("mutex é.svg"), /<svg[^]*critical_a/);
});

step("an export never takes the place of a source, and names what it loses", async () => {
  await code.exportAs("Tina");
  await code.toast("Exported mutex é-export.net, but comments are left out.").waitFor();
  await code.open(POOL);
  await code.exportAs("Petri");
  await code.toast(/Exported .*cabines-export\.petri, but constants .*claims .*comments/).waitFor();
  await code.exportAs("Petri", POOL);
  await code.page.locator(".quick-input-widget").getByText(/already exists/).waitFor();
  await press("Enter");
  await code.toast("Nothing was exported").waitFor();
  assert.deepEqual([code.read(POOL), code.read("mutex é.NET")], [example("pool.petri"), example("mutex.net")]);
  await code.command("Notifications: Clear All Notifications");
});

step("a trusted workspace can name the server", async () => {
  await code.page.locator(".statusbar").getByText("Restricted Mode").click();
  await code.page.getByRole("button", { name: "Trust", exact: true }).click();
  await eventually(() => assert.match(readFileSync(pidFile, "utf8"), /^\d+\n$/));
  await code.page.locator(".monaco-modal-editor-block").getByRole("button", { name: /^Close/ }).first().click();
  await code.runs(ownServer);
  await status("live");
});

step("a dead or missing server is reported, and restarts", async () => {
  renameSync(ownServer, `${ownServer}.away`);
  process.kill(Number(readFileSync(pidFile, "utf8")), "SIGKILL");
  await status("Petrel is down");
  await code.toast("The Petrel server stopped").getByRole("button", { name: "Restart" }).click();
  await code.toast("my petrel was not found").waitFor();
  renameSync(`${ownServer}.away`, ownServer);
  await code.status.click();
  await status("live");
});

step("a binary that does not run here gives way to WebAssembly, and the log says why", async () => {
  assert.match(readFileSync(code.installed("dist/LICENSES.txt"), "utf8"), /\bclap\b/);
  rmSync(code.installed("server/petrel"));
  writeFileSync(code.installed("server/petrel"), "#!/bin/sh\necho 'GLIBC_9 not found' >&2\nexit 1\n", { mode: 0o755 });
  code.write(".vscode/settings.json", "{}");
  await code.runs("WebAssembly, in Node.js");
  await status("live");
  await eventually(() => assert.match(code.log(), /does not run here[^]*GLIBC_9 not found[^]*Server: WebAssembly/));
});
