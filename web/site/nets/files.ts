import type { Entry, Files } from "../../host/files";
import { EXAMPLES_URI, pathOf } from "./paths";
import type { Store, StoredNet } from "./store";

/** The user's nets and the examples, as the server's disk. */
export function filesOf(store: Store): Files {
  const examples = new Map(EXAMPLES.map(({ name, text }) => [`${EXAMPLES_URI}/${name}`, { text, modified: 0 }]));
  const netAt = (uri: string): StoredNet | undefined => examples.get(uri) ?? store.get(pathOf(uri) ?? "");
  const list = (uri: string): Entry[] | undefined => {
    const folder = pathOf(uri);
    if (folder === undefined) return undefined;
    const prefix = folder === "" ? "" : `${folder}/`;
    const inside = store.paths.filter((path) => path.startsWith(prefix) && store.isWork(path)).map((path) => path.slice(prefix.length).split("/"));
    const entries = new Map(inside.map((steps) => [steps[0], { name: steps[0], isFolder: steps.length > 1 }]));
    return entries.size > 0 || folder === "" ? [...entries.values()] : undefined;
  };
  return {
    stamp: (uri) => {
      const net = netAt(uri);
      return Promise.resolve(net && { modified: net.modified, size: net.text.length });
    },
    read: (uri) => {
      const net = netAt(uri);
      return Promise.resolve(net && new TextEncoder().encode(net.text));
    },
    list: (uri) => Promise.resolve(list(uri)),
  };
}
