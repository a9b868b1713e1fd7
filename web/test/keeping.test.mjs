// Files, links and storage: nothing that the user has typed is lost, and nothing that comes in is more than text.

import assert from "node:assert/strict";
import { test } from "node:test";
import { browsing, fragmentOf, KETTLE } from "./visit.mjs";

const LAMP = "module Lamp() {\n    place off = 1, on\n    trans up: off -> on\n    trans down: on -> off\n}\n";
const HALL = 'import "lamp.petri"\n# import "private.petri"\npart hall = Lamp()\n';
const visit = browsing();

test("work outlasts a reload, an example, a link and a deletion, and two tabs follow each other", async (t) => {
  const tab = await visit(t);
  await tab.toEnd();
  await tab.type("# mine");
  await tab.page.reload();
  await tab.hasText(/# mine$/);

  await tab.openExample("pool.petri");
  await tab.shows("pool-2.petri");
  await tab.hasText(/reversible\n$/);
  await tab.page.goto(tab.site.url + fragmentOf([["pool.petri", KETTLE]]));
  await tab.hasText(KETTLE);
  await tab.toEnd();
  await tab.type("# edited");
  await tab.page.reload();
  await tab.hasText(`${KETTLE}# edited`);

  await tab.choose("My nets");
  assert.deepEqual(await tab.page.locator(".nets b").allTextContents(), ["pool-2.petri", "pool.petri"]);
  await tab.choose("Delete pool.petri");
  await tab.choose("Undo");
  await tab.hasText(/# mine$/);

  const other = await tab.another();
  await other.toEnd();
  await other.type(", hers");
  await tab.hasText(/# mine, hers$/);
  await tab.toEnd();
  await tab.type(", his");
  await other.hasText(/# mine, hers, his$/);

  // A tab hears of no write of its own, so this one is like that of a tab whose news has not arrived yet.
  await tab.page.evaluate(() => localStorage.setItem("petrel.net:pool.petri", JSON.stringify({ text: "# unseen", modified: 1 })));
  await tab.type("!");
  await tab.sees(".toast", "Its text is kept as pool-3.petri");
  await tab.choose("My nets");
  await tab.choose(/^pool-3/);
  await tab.hasText("# unseen");
});

test("files import each other, and a link holds those that are imported and no others", async (t) => {
  const tab = await visit(t);
  await tab.openFiles({ "lamp.petri": LAMP, "private.petri": KETTLE, "hall.petri": HALL, "photo.png": [137, 0, 0, 0, 1, 2, 3, 0, 0, 0] });
  await tab.shows("hall.petri");
  await tab.headline(/^live/);
  await tab.sees(".toast", /photo\.png was not opened: .*binary/);
  await tab.choose("Share");
  await tab.sees("dialog", "the text of hall.petri and lamp.petri.");
  const link = await tab.page.getByLabel("The link").inputValue();
  await tab.press("Escape");

  await tab.find("Lamp()");
  await tab.press("ArrowLeft", "F2");
  await tab.sees("dialog", "Rename");
  await tab.type("Light\n");
  await tab.sees(".toast", "This also changed lamp.petri");
  await tab.headline(/^live/);
  await tab.find("Light");
  await tab.press("ArrowLeft", "F12");
  await tab.hasText(LAMP.replace("Lamp", "Light"));
  await tab.find("1");
  await tab.type("0");
  await tab.choose("My nets");
  await tab.choose(/^hall/);
  await tab.headline("not live");

  const reader = await tab.another(link);
  await reader.shows("hall-2/hall.petri");
  await reader.headline(/^live/);
});

test("a dropped file of another format and encoding opens, and converts", async (t) => {
  const tab = await visit(t);
  await tab.headline();
  const bytes = [...Buffer.from("\ufeffpl {été} (1)\r\ntr t {été} -> {été}\r\n", "utf16le")];
  const dataTransfer = await tab.page.evaluateHandle((content) => {
    const transfer = new globalThis.DataTransfer();
    transfer.items.add(new File([new Uint8Array(content)], "my #1 (100%).net"));
    return transfer;
  }, bytes);
  await tab.page.dispatchEvent(".cm-content", "drop", { dataTransfer });
  await tab.hasText("pl {été} (1)\ntr t {été} -> {été}\n");
  await tab.headline(/^live/);
  await tab.choose("Open as .petri");
  await tab.shows("my #1 (100%).petri");
  await tab.hasText(/place été = 1/);
});

test("a hostile link stays text, and a broken one says so", async (t) => {
  const markup = "<img src=x onerror=alert(1)> [a](javascript:alert(1)) ![b](x.png) <script>alert(1)</script> &lt;";
  const text = `# ${markup}\nplace "${markup}" = 1\ntrans t: "${markup}" ->\nexpect live\n`;
  const name = "<img src=x onerror=alert(1)>.petri";
  const tab = await visit(t, { fragment: fragmentOf([[name, text]]) });
  await tab.shows(name);
  await tab.hasText(text);
  await tab.headline("not live");
  await tab.preview.locator(".place", { hasText: "<img" }).waitFor();
  await tab.find('place "<');
  await tab.press("ArrowRight", "Control+i");
  await tab.sees(".cm-tooltip .markdown p", "<img src=x onerror=alert(1)> [a](javascript:alert(1)) ![b](x.png) <script>");
  const made = ":is(#panels, #tooltips, dialog, main) :is(a, script, img:not(.cm-widgetBuffer))";
  assert.equal((await tab.page.locator(made).count()) + (await tab.preview.locator(made).count()), 0);
  for (const [panel, words] of [["Why", "Size"], ["Trace", "<img"]]) {
    await tab.page.getByRole("tab", { name: panel }).press("Enter");
    await tab.sees("[role=tabpanel].chosen", words);
  }
  await tab.choose("My nets");
  await tab.sees(".nets", name);
  assert.equal(await tab.page.locator(made).count(), 0);
  await tab.press("Escape");

  const whole = fragmentOf([["a.petri", KETTLE]]);
  const broken = [whole.slice(0, -3), "#net=%%%", "#net=", ...[[["../a.petri", ""]], [["a", 1]], [["a", ""], ["a", "b"]], [], { length: 1 }].map(fragmentOf)];
  for (const [fragment, message] of [...broken.map((one) => [one, "damaged or cut short"]), [fragmentOf([["a.petri", " ".repeat(5e6)]]), "more than 4 MiB"]]) {
    await tab.page.goto(tab.site.url + fragment);
    await tab.sees(".toast", message);
    await tab.choose("Dismiss");
  }
  await tab.hasText(text);
});

test("a full storage is told until there is room again", async (t) => {
  const tab = await visit(t);
  await tab.headline();
  await tab.page.evaluate(() => {
    for (let size = 1 << 23; size >= 1; size >>= 1) {
      try {
        localStorage.setItem("filler", (localStorage.getItem("filler") ?? "") + "x".repeat(size));
      } catch {
        // A smaller piece may still fit.
      }
    }
  });
  await tab.toEnd();
  await tab.type("# more than fits");
  await tab.sees("#storage-problem", "storage is full");
  await tab.sees("#saved", "Not saved");
  await tab.page.evaluate(() => localStorage.removeItem("filler"));
  await tab.type("!");
  await tab.page.locator("#storage-problem").waitFor({ state: "hidden" });
  await tab.page.reload();
  await tab.hasText(/# more than fits!$/);
});

test("where storage is forbidden, that is told and all else works", async (t) => {
  const forbid = () => {
    const get = () => {
      throw new DOMException("Access is denied", "SecurityError");
    };
    for (const name of ["localStorage", "sessionStorage"]) Object.defineProperty(globalThis, name, { get });
  };
  const tab = await visit(t, { prepare: forbid });
  await tab.toEnd();
  await tab.type("# mine");
  await tab.sees("#storage-problem", "does not let the page save");
  await tab.openExample("lock.petri");
  await tab.headline("5 claims hold");
  await tab.choose("My nets");
  await tab.choose(/^pool/);
  await tab.hasText(/# mine$/);
});
