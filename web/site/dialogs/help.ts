import { byId, element } from "../dom";
import { COMMANDS, spellKey } from "../editor/commands";
import { showDialog } from "./dialog";

/** The text is a template of index.html, to which this adds the keys of the editor's commands. */
export function showHelp(): void {
  const content = byId("help-text", HTMLTemplateElement).content.cloneNode(true) as DocumentFragment;
  const keys = COMMANDS.flatMap(({ key, label }) => [element("dt", {}, element("kbd", {}, spellKey(key))), element("dd", {}, label)]);
  content.querySelector(".keys")?.append(...keys);
  showDialog("How it works", "wide help", content);
}
