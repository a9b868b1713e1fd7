// The buttons at the top of the page, and the bar above the text.

import { showExamples } from "./dialogs/examples";
import { openAsPetri, showExports } from "./dialogs/export";
import { showHelp } from "./dialogs/help";
import { askForNewName, newNet, showNets } from "./dialogs/nets";
import { showLink } from "./dialogs/share";
import { byId } from "./dom";
import { showCommands } from "./editor/commands";
import { isPetri, nameOf } from "./nets/paths";
import type { Store } from "./nets/store";
import { attempt } from "./toasts";
import type { Workspace } from "./workspace";

function storageProblem({ workAtRisk, failures }: Store): string {
  if (workAtRisk.length === 0) return "";
  if (failures.get(workAtRisk[0]) === "forbidden") return "This browser does not let the page save anything, so your work ends with this tab. Download it, or keep its link.";
  return `This browser's storage is full. Not saved: ${workAtRisk.join(", ")}. Download what you need, or delete a net under My nets.`;
}

export function connectBars(workspace: Workspace): void {
  const { store } = workspace;
  const buttons: Record<string, () => unknown> = {
    "show-examples": () => { showExamples(workspace); },
    "show-nets": () => { showNets(workspace); },
    "open-file": () => { byId("picker", HTMLInputElement).click(); },
    "show-exports": () => { showExports(workspace); },
    "show-link": () => showLink(workspace),
    "show-help": showHelp,
    "new-net": () => { newNet(workspace); },
    "rename-net": () => { askForNewName(workspace, workspace.path); },
    "as-petri": () => openAsPetri(workspace),
    "show-commands": () => { showCommands(workspace, byId("show-commands", HTMLElement)); },
  };
  for (const [id, run] of Object.entries(buttons)) byId(id, HTMLButtonElement).onclick = () => void attempt(run);
  // The habit of saving would otherwise save the page's HTML.
  window.addEventListener("keydown", (event) => {
    if (!(event.ctrlKey || event.metaKey) || event.key !== "s") return;
    event.preventDefault();
    if (!document.querySelector("dialog")) showExports(workspace);
  });

  const update = (): void => {
    const { path } = workspace;
    const say = (id: string, text: string): void => {
      const target = byId(id, HTMLElement);
      if (target.textContent !== text) target.textContent = text;
    };
    document.title = `${nameOf(path)} · Petrel`;
    say("net-name", path);
    say("saved", store.workAtRisk.includes(path) ? "Not saved" : store.isWork(path) ? "Saved in this browser" : "");
    say("storage-problem", storageProblem(store));
    byId("as-petri", HTMLElement).hidden = isPetri(path);
  };
  workspace.switched.on(update);
  store.saved.on(update);
  update();
}
