// A link's fragment is `#net=`, then base64url of the zlib stream of the JSON `[[path, text], …]`. The first file is the one to show.
// Browsers send no fragment to the host, and zlib's checksum tells a link that was cut short.

import { asCharacters } from "../../host/files";
import { isValidPath } from "./paths";
import type { NetFile } from "./paths";

const PREFIX = "#net=";
/** A few kilobytes can inflate to gigabytes. */
const MOST_MIB = 4;
const MOST_BYTES = MOST_MIB * 2 ** 20;
const MOST_FILES = 200;
/** Firefox opens no longer address. */
const LONGEST_FRAGMENT = 1_000_000;
const DAMAGED = "This link is damaged or cut short, so its net cannot be read. Ask for the whole link again.";

export function holdsNet(fragment: string): boolean {
  return fragment.startsWith(PREFIX);
}

export async function toFragment(files: NetFile[]): Promise<string> {
  const json = new Blob([JSON.stringify(files.map(({ path, text }) => [path, text]))]);
  const packed = await new Response(json.stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer();
  const fragment = PREFIX + btoa(asCharacters(new Uint8Array(packed))).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  if (json.size > MOST_BYTES || files.length > MOST_FILES || fragment.length > LONGEST_FRAGMENT) {
    throw new Error("This model is too large for a link. Download it, and send the file.");
  }
  return fragment;
}

/** Gives nothing past the limit. */
async function inflate(base64: string): Promise<Blob | undefined> {
  const packed = Uint8Array.from(atob(base64.replaceAll("-", "+").replaceAll("_", "/")), (byte) => byte.charCodeAt(0));
  // A stream inflates all of a piece at once, so the pieces are small.
  let start = 0;
  const pieces = new ReadableStream<BufferSource>({
    pull: (stream) => {
      if (start < packed.length) stream.enqueue(packed.subarray(start, (start += 1024)));
      else stream.close();
    },
  });
  const reader = pieces.pipeThrough(new DecompressionStream("deflate")).getReader();
  const chunks: BlobPart[] = [];
  let size = 0;
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    size += next.value.length;
    if (size > MOST_BYTES) {
      await reader.cancel();
      return undefined;
    }
    chunks.push(next.value);
  }
  return new Blob(chunks);
}

function isFile(entry: unknown): entry is [string, string] {
  return Array.isArray(entry) && typeof entry[0] === "string" && typeof entry[1] === "string" && isValidPath(entry[0]);
}

/** Fails with a message for the user. */
export async function fromFragment(fragment: string): Promise<NetFile[]> {
  let entries: unknown;
  try {
    const json = await inflate(fragment.slice(PREFIX.length));
    entries = json && JSON.parse(await json.text());
  } catch (cause) {
    throw new Error(DAMAGED, { cause });
  }
  if (entries === undefined) throw new Error(`This link holds more than ${String(MOST_MIB)} MiB of text, so it was not opened.`);
  if (!Array.isArray(entries) || entries.length === 0 || entries.length > MOST_FILES || !entries.every(isFile)) throw new Error(DAMAGED);
  if (new Set(entries.map(([path]) => path)).size < entries.length) throw new Error(DAMAGED);
  return entries.map(([path, text]) => ({ path, text }));
}
