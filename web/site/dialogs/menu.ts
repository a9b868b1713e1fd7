import { button, element } from "../dom";
import { attempt } from "../toasts";
import { withArrowKeys } from "./dialog";

/** In pixels, between the menu and its anchor or the window's edge. */
const GAP = 6;

interface Item {
  label: string;
  aside?: string;
  run: () => unknown;
}

/** Opens a menu under a spot of the page, or above it if there is more room. */
export function showMenu(name: string, items: Item[], anchor: { left: number; top: number; bottom: number }): void {
  const before = document.activeElement;
  const close = (): void => {
    menu.hidePopover();
    if (before instanceof HTMLElement) before.focus();
  };
  const buttons = items.map(({ label, aside, run }) => {
    const choose = (): Promise<void> => {
      close();
      return attempt(run);
    };
    return Object.assign(button("plain", choose, element("span", {}, label), aside !== undefined && element("kbd", {}, aside)), { role: "menuitem" });
  });
  const menu = withArrowKeys(element("div", { className: "menu", popover: "auto", role: "menu", ariaLabel: name }, ...buttons));
  menu.ontoggle = ({ newState }) => { if (newState === "closed") menu.remove(); };
  menu.onkeydown = (event) => {
    if (event.key !== "Escape" && event.key !== "Tab") return;
    event.preventDefault();
    close();
  };
  document.body.append(menu);
  menu.showPopover();
  const { width, height } = menu.getBoundingClientRect();
  const top = anchor.bottom + GAP + height > innerHeight ? anchor.top - GAP - height : anchor.bottom + GAP;
  menu.style.top = `${String(Math.max(GAP, top))}px`;
  menu.style.left = `${String(Math.max(GAP, Math.min(anchor.left, innerWidth - width - GAP)))}px`;
  buttons[0].focus();
}
