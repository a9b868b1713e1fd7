import { byId } from "./dom";
import type { Viewport } from "./viewport";

const BUTTONS: Record<string, string | undefined> = {
  ArrowLeft: "undo",
  Backspace: "undo",
  ArrowRight: "forward",
  Home: "reset",
  End: "end",
  p: "run",
  b: "way-back",
  "+": "zoom-in",
  "=": "zoom-in",
  "-": "zoom-out",
  "0": "fit",
  m: "markings",
  a: "tidy",
  l: "layers",
  o: "open-all",
  c: "close-all",
  "?": "help",
};
const PAN = 60;
const PANS: Record<string, [number, number] | undefined> = {
  ArrowLeft: [PAN, 0],
  ArrowRight: [-PAN, 0],
  ArrowUp: [0, PAN],
  ArrowDown: [0, -PAN],
};

function focusNeighbour(offset: number): void {
  const all = [...document.querySelectorAll<SVGElement>(document.activeElement?.closest("#graph") ? ".state" : ".node")];
  const current = all.findIndex((node) => node === document.activeElement);
  all.at(current < 0 ? Math.min(0, offset) : (current + offset) % all.length)?.focus({ preventScroll: true });
}

/** A key stands for a click wherever there is one, so the two cannot drift apart. */
export function bindKeys(viewport: () => Viewport, commands: Record<string, (() => void) | undefined>): void {
  const press = ({ key: typed, shiftKey, target }: KeyboardEvent): boolean => {
    const key = typed.length === 1 ? typed.toLowerCase() : typed;
    const ownsKey = target instanceof HTMLInputElement || (target instanceof HTMLSelectElement && !/Left|Right|Home|End/.test(key));
    if (ownsKey && key.length > 1) return false;
    const node = target instanceof Element ? target.closest(".node, .state") : null;
    const [pan, button, command] = [PANS[key], BUTTONS[key], commands[key]];
    if (shiftKey && pan) viewport().pan(...pan);
    else if (button) byId(button, HTMLButtonElement).click();
    else if (command) command();
    else if (key === "x") node?.querySelector(".pinned > .pin")?.dispatchEvent(new MouseEvent("click", { bubbles: true }));
    else if (key === "ArrowUp" || key === "ArrowDown") focusNeighbour(key === "ArrowUp" ? -1 : 1);
    else if (key === "w") byId("witnesses", HTMLSelectElement).focus();
    else if (node && ["Enter", " ", "s"].includes(key)) node.dispatchEvent(new MouseEvent("click", { bubbles: true, altKey: key === "s" }));
    else return false;
    return true;
  };
  document.addEventListener("keydown", (event) => {
    if (!event.ctrlKey && !event.metaKey && !event.altKey && press(event)) event.preventDefault();
  });
}
