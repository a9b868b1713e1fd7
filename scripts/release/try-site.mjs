// Serves a folder, opens the playground in a sub-folder of it as on GitHub Pages, and waits for a verdict. smoke.py runs it.

import { once } from "node:events";
import { createServer } from "node:http";
import sirv from "sirv";
import { launch, PATIENCE_MS } from "../../web/test/site.mjs";

const [folder, site] = process.argv.slice(2);
const server = createServer(sirv(folder)).unref();
await once(server.listen(0, "127.0.0.1"), "listening");
const browser = await launch();
try {
  const page = await browser.newPage();
  await page.goto(`http://127.0.0.1:${server.address().port}/${site}/`);
  await page.locator('[data-property="live"][data-answer="yes"]').waitFor({ timeout: PATIENCE_MS });
} finally {
  await browser.close();
}
