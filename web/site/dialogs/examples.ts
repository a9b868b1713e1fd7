import { firstSentence } from "../../../editors/preview/examples";
import { button, element } from "../dom";
import { withCode } from "../markdown";
import { EXAMPLES_URI } from "../nets/paths";
import type { Workspace } from "../workspace";
import { showDialog, withArrowKeys } from "./dialog";

/** The addresses of the pictures that the server has drawn. */
const pictures = new Map<string, string>();

/** One at a time, and only while the menu is open, so that the net which is chosen need not wait for them. */
async function drawPictures({ session }: Workspace, images: HTMLImageElement[]): Promise<void> {
  for (const [index, { name }] of EXAMPLES.entries()) {
    if (!images[index].isConnected) return;
    if (!pictures.has(name)) {
      const { text } = await session.connection.request<{ text: string }>("petrel/convert", { textDocument: { uri: `${EXAMPLES_URI}/${name}` }, to: "svg" });
      pictures.set(name, URL.createObjectURL(new Blob([text], { type: "image/svg+xml" })));
    }
    images[index].src = pictures.get(name) ?? "";
  }
}

export function showExamples(workspace: Workspace): void {
  const images = EXAMPLES.map(() => element("img", { alt: "" }));
  const cards = EXAMPLES.map(({ name, text }, index) => {
    const open = (): void => {
      dialog.close();
      workspace.openExample(name);
    };
    return button("card", open, images[index], element("b", {}, name), element("span", {}, ...withCode(firstSentence(text) ?? "")));
  });
  const dialog = showDialog("Examples", "wide examples", element("p", {}, "Each opens as a copy, and what you have typed stays under My nets."), withArrowKeys(element("div", { className: "cards" }, ...cards)));
  // The menu does without its pictures while the server is down.
  drawPictures(workspace, images).catch(() => undefined);
}
