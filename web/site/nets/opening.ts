// The ways in which a net comes from outside: a file that is dropped or picked, and a link.

import { messageOf } from "../../../editors/preview/host";
import { asCharacters } from "../../host/files";
import { byId, counted } from "../dom";
import { attempt, toast } from "../toasts";
import type { Workspace } from "../workspace";
import { fromFragment, holdsNet } from "./link";
import { isValidPath, withImports } from "./paths";
import type { NetFile } from "./paths";

/** The server reads no larger file. */
const MOST_MIB = 64;
const MOST_FILES = 200;
/** In a folder, only these are taken for nets. */
const NET_FILE = /\.(petri|net|pnml|tapn|ndr|lola|apt|apn|ll_net|g)$/i;

interface Given {
  path: string;
  file: File;
}

async function decode({ session }: Workspace, { path, file }: Given): Promise<NetFile> {
  if (!isValidPath(path)) throw new Error("its name is too long, or has a control character or a backslash");
  if (file.size > MOST_MIB * 2 ** 20) throw new Error(`it is larger than ${String(MOST_MIB)} MiB`);
  const bytes = asCharacters(new Uint8Array(await file.arrayBuffer()));
  const { text } = await session.connection.request<{ text: string }>("petrel/decode", { name: file.name, bytes });
  return { path, text };
}

/** Of several files, the one that imports the most is shown. */
async function openFiles(workspace: Workspace, given: Given[]): Promise<void> {
  if (given.length > MOST_FILES) throw new Error(`Nothing was opened: these are more than ${String(MOST_FILES)} files.`);
  const texts = new Map<string, string>();
  const refusals: string[] = [];
  for (const one of given) {
    try {
      if (texts.has(one.path)) throw new Error("another of the files has the same name");
      texts.set(one.path, (await decode(workspace, one)).text);
    } catch (error) {
      refusals.push(`${one.path} was not opened: ${messageOf(error).replace(/\.$/, "")}.`);
    }
  }
  const ranked = [...texts].map(([path, text]) => ({ path, text, reach: withImports(path, (other) => texts.get(other)).length }));
  if (ranked.length > 0) workspace.openNew(ranked.sort((one, other) => other.reach - one.reach));
  if (ranked.length > 1) toast(`Opened ${counted(ranked.length, "file")}. They are under My nets.`);
  if (refusals.length > 0) throw new Error(refusals.join(" "));
}

async function collect(entry: FileSystemEntry, into: Given[]): Promise<void> {
  if (entry.name.startsWith(".") || into.length > MOST_FILES) return;
  if (entry.isFile && NET_FILE.test(entry.name)) {
    const file = await new Promise<File>((resolve, reject) => { (entry as FileSystemFileEntry).file(resolve, reject); });
    into.push({ path: entry.fullPath.slice(1), file });
  } else if (entry.isDirectory) {
    const reader = (entry as FileSystemDirectoryEntry).createReader();
    const more = (): Promise<FileSystemEntry[]> => new Promise((resolve, reject) => { reader.readEntries(resolve, reject); });
    for (let batch = await more(); batch.length > 0; batch = await more()) for (const inner of batch) await collect(inner, into);
  }
}

async function openDropped(workspace: Workspace, { items }: DataTransfer): Promise<void> {
  // The items are gone once the event is over.
  const dropped = [...items].map((item) => ({ entry: item.webkitGetAsEntry(), file: item.getAsFile() }));
  const given: Given[] = [];
  for (const { entry, file } of dropped) {
    if (entry?.isDirectory) await collect(entry, given);
    else if (file) given.push({ path: file.name, file });
  }
  if (given.length === 0) throw new Error("There is no file with a Petri net in what you dropped.");
  await openFiles(workspace, given);
}

/** The cover lies over the whole page during a drag, so that neither the editor nor the preview's frame takes the file. */
export function acceptFiles(workspace: Workspace, frame: HTMLIFrameElement): void {
  const [cover, picker] = [byId("drop-cover", HTMLElement), byId("picker", HTMLInputElement)];
  const onFiles = (target: EventTarget, type: string, handle: (transfer: DataTransfer) => void): void => {
    target.addEventListener(type, (event) => {
      const transfer = (event as DragEvent).dataTransfer;
      if (!transfer?.types.includes("Files")) return;
      event.preventDefault();
      event.stopPropagation();
      handle(transfer);
    }, { capture: true });
  };
  const listenIn = (target: EventTarget): void => {
    onFiles(target, "dragover", () => { cover.showPopover(); });
    onFiles(target, "drop", (transfer) => {
      cover.hidePopover();
      document.querySelector<HTMLDialogElement>("dialog[open]")?.close();
      void attempt(() => openDropped(workspace, transfer));
    });
  };
  listenIn(window);
  frame.addEventListener("load", () => { listenIn(frame.contentWindow ?? frame); });
  for (const type of ["dragleave", "pointermove"]) {
    window.addEventListener(type, (event) => {
      if (type === "pointermove" || event.target === cover) cover.hidePopover();
    });
  }
  picker.onchange = () => {
    const given = [...(picker.files ?? [])].map((file) => ({ path: file.name, file }));
    picker.value = "";
    void attempt(() => openFiles(workspace, given));
  };
}

/** Opens the net in the page's address, if it has one. */
export async function openLink(workspace: Workspace): Promise<void> {
  if (!holdsNet(location.hash)) return;
  await attempt(async () => {
    workspace.openNew(await fromFragment(location.hash));
    workspace.store.save();
    // The address would go on showing the text as it came. It stays only where a reload has nothing else to go by.
    if (workspace.store.workAtRisk.length === 0) history.replaceState(null, "", location.pathname + location.search);
  });
}
