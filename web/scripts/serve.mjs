// Serves web/dist to this machine alone, on the port that its argument names or on 8000.

import { existsSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import sirv from "sirv";

const dist = join(import.meta.dirname, "../dist");
const port = Number(process.argv[2] ?? 8000);

/** @param {string} message */
function fail(message) {
  console.error(message);
  process.exit(1);
}

if (!existsSync(dist)) fail("There is no web/dist yet. Run web/build first.");
createServer(sirv(dist, { dev: true }))
  .on("error", ({ message }) => fail(`${message}. Give another port, as in: npm start -w web 8001`))
  .listen(port, "127.0.0.1", () => console.log(`The playground is at http://localhost:${port}/`));
