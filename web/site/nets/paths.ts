// The user's nets lie in one tree of folders, such as `line.petri` and `lib/machine.petri`, so that they can import each other.

export const ROOT_URI = "petrel:/nets";
/** The server finds the examples here, to draw them for the menu. */
export const EXAMPLES_URI = "petrel:/examples";
const LONGEST_PATH = 200;

export interface NetFile {
  path: string;
  text: string;
}

export function uriOf(path: string): string {
  return `${ROOT_URI}/${path.split("/").map(encodeURIComponent).join("/")}`;
}

/** The root's path is empty, and a URI outside it has none. */
export function pathOf(uri: string): string | undefined {
  const match = /^petrel:\/+nets(?:\/(.*?))?\/?$/.exec(uri);
  try {
    return match ? decodeURIComponent(match.at(1) ?? "") : undefined;
  } catch {
    return undefined;
  }
}

/** With its last `/`, or empty. */
export function folderOf(path: string): string {
  return path.slice(0, path.lastIndexOf("/") + 1);
}

export function nameOf(path: string): string {
  return path.slice(folderOf(path).length);
}

export function withoutExtension(path: string): string {
  return path.replace(/(?<=[^/])\.[^./]*$/, "");
}

export function isPetri(path: string): boolean {
  return /\.petri$/i.test(path);
}

export function isValidPath(path: string): boolean {
  const isStep = (step: string): boolean => !["", ".", ".."].includes(step.trim());
  return path.length <= LONGEST_PATH && !/[\p{Cc}\p{Cs}\\]/u.test(path) && path.split("/").every(isStep);
}

/** `pool.petri`, `pool-2.petri`, `pool-3.petri`, … */
export function numbered(path: string, number: number): string {
  const stem = withoutExtension(path);
  return number === 1 ? path : `${stem}-${String(number)}${path.slice(stem.length)}`;
}

/** The paths that a text imports. The pattern takes comments and quoted names too, so as to skip them. */
function importsOf({ path, text }: NetFile): string[] {
  return [...text.matchAll(/#.*|\bimport[^\S\n]*"((?:[^"\\\n]|\\.)*)"|"(?:[^"\\\n]|\\.)*"/g)].flatMap((match) => {
    const target = match.at(1)?.replace(/\\(.)/g, "$1");
    if (target === undefined) return [];
    const steps: string[] = [];
    for (const step of (folderOf(path) + target).split("/")) {
      if (step === ".." && steps.length > 0 && steps.at(-1) !== "..") steps.pop();
      else if (step !== "." && step !== "") steps.push(step);
    }
    return [steps.join("/")];
  });
}

/** A file, and then all that it imports, directly or not. */
export function withImports(path: string, read: (path: string) => string | undefined): NetFile[] {
  const [paths, files] = [new Set([path]), new Array<NetFile>()];
  for (const next of paths) {
    const text = read(next);
    if (text === undefined) continue;
    files.push({ path: next, text });
    if (isPetri(next)) for (const imported of importsOf({ path: next, text })) if (isPetri(imported)) paths.add(imported);
  }
  return files;
}

/** The same files without the folders that all of them lie in. */
export function withoutCommonFolder(files: NetFile[]): NetFile[] {
  let folder = folderOf(files[0].path);
  while (!files.every(({ path }) => path.startsWith(folder))) folder = folderOf(folder.slice(0, -1));
  return files.map(({ path, text }) => ({ path: path.slice(folder.length), text }));
}
