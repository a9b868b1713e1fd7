// The universal package as a web extension. The workspace's files are not `file:` URIs there, and Node.js is out of reach.

import { probes } from "./probes.mjs";
import { sessionWithoutBinary } from "./without-binary.mjs";
import { Workbench } from "./workbench.mjs";

const code = new Workbench("réseaux [v2] (100%)");
const settings = { "remote.extensionKind": { "petrel.petrel": ["web"] }, "petrel.server.path": "/no/such/petrel" };
const { step } = sessionWithoutBinary(code, { server: "WebAssembly, in the browser", linkError: "cannot see here where it leads", wholePathError: "another file system", settings });
const { fire, holds, drag, are } = probes(code);

step("a pin and a game outlast a reload", async () => {
  await code.open("pool.petri");
  await holds("Cabins", 1);
  await code.preview.getByLabel("Reset").click();
  await holds("Out", 15);
  await fire("Enter");
  await holds("Out", 14);
  await drag("p:Out", 30, 40);
  await are(".pinned", ["p:Out"]);
  await code.reload();
  await holds("Out", 14);
  await are(".pinned", ["p:Out"]);
});
