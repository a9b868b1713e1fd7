import { FORMATS } from "../../../editors/preview/formats";
import type { ExportFormat } from "../../../editors/preview/formats";
import { messageOf } from "../../../editors/preview/host";
import { button, element } from "../dom";
import { withCode } from "../markdown";
import { nameOf, withoutExtension } from "../nets/paths";
import { toast } from "../toasts";
import type { Workspace } from "../workspace";
import { showDialog, withArrowKeys } from "./dialog";

/** The browser may ask where to save, and needs the bytes until then. */
const KEEP_MS = 600_000;

function download(name: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  element("a", { href, download: name }).click();
  setTimeout(() => { URL.revokeObjectURL(href); }, KEEP_MS);
}

/** The file is written as UTF-8, whatever it was when it was opened. */
function asUtf8(text: string): string {
  return text.replace(/^(<\?xml[^>]*\bencoding\s*=\s*["'])(?!utf-8)[^"']*/i, "$1UTF-8");
}

export async function openAsPetri(workspace: Workspace): Promise<void> {
  const { path } = workspace;
  const { text, warnings } = await workspace.session.request("petrel/convert", { to: "petri" });
  workspace.openNew([{ path: `${withoutExtension(path)}.petri`, text }]);
  if (warnings.length > 0) toast(`This is the net of ${nameOf(path)}, but ${warnings.join("; ")}.`, { isProblem: true });
}

export function showExports(workspace: Workspace): void {
  const { session, memories } = workspace;
  const source = nameOf(workspace.path);
  const outcome = element("div", { className: "outcome", role: "status" });
  const tell = (name: string, warnings: string[]): void => {
    const losses = element("ul", {}, ...warnings.map((warning) => element("li", {}, ...withCode(warning))));
    outcome.replaceChildren(element("p", {}, warnings.length > 0 ? `Downloaded ${name}, but:` : `Downloaded ${name}.`), losses);
    outcome.scrollIntoView({ block: "nearest" });
  };
  const exportAs = async ({ to, extension }: ExportFormat): Promise<void> => {
    const { arrangement, boxes } = memories.of(session.net.uri);
    const name = `${withoutExtension(source)}${source.endsWith(`.${extension}`) ? "-export" : ""}.${extension}`;
    try {
      const { text, warnings } = await session.request("petrel/convert", { to, arrangement, parts: boxes });
      download(name, text);
      tell(name, warnings);
    } catch (error) {
      outcome.replaceChildren(element("p", { className: "complaint" }, ...withCode(`Nothing was downloaded: ${messageOf(error)}`)));
    }
  };
  const saveText = (): void => {
    download(source, asUtf8(workspace.editor.text));
    tell(source, workspace.model.slice(1).map(({ path }) => `it imports ${path}, which is a file of its own`));
  };
  const card = (label: string, description: string, run: () => unknown): HTMLElement => button("card", run, element("b", {}, label), element("span", {}, description));
  const cards = [card(source, "the text as you typed it", saveText), ...FORMATS.map((format) => card(format.label, format.description, () => exportAs(format)))];
  showDialog("Download", "wide", withArrowKeys(element("div", { className: "cards" }, ...cards)), outcome);
}
