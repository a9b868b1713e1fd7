import { element, iconButton } from "../dom";

/** Opens a modal dialog. The browser keeps the keyboard inside, closes it on Escape, and then gives the keyboard back. */
export function showDialog(title: string, className: string, ...content: (Node | false)[]): HTMLDialogElement {
  const close = (): void => { dialog.close(); };
  const dialog = element(
    "dialog",
    { className, ariaLabel: title, onclose: () => { dialog.remove(); } },
    element("h2", {}, title),
    element("div", { className: "content" }, ...content),
    iconButton("cross", "Close", close),
  );
  // Only a press on the backdrop has the dialog itself as its target.
  dialog.onmousedown = ({ target }) => { if (target === dialog) close(); };
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

/** Lets the arrow keys go through the buttons of a list. */
export function withArrowKeys(list: HTMLElement, selector = "button"): HTMLElement {
  list.addEventListener("keydown", (event) => {
    const step = { ArrowUp: -1, ArrowLeft: -1, ArrowDown: 1, ArrowRight: 1 }[event.key];
    if (step === undefined) return;
    event.preventDefault();
    const all = [...list.querySelectorAll<HTMLElement>(selector)];
    all.at((all.indexOf(document.activeElement as HTMLElement) + step) % all.length)?.focus();
  });
  return list;
}
