/** An element of page.html. */
export function byId<T extends Element>(id: string, type: new () => T): T {
  const element = document.getElementById(id);
  if (!(element instanceof type)) throw new Error(`the page has no ${type.name} #${id}`);
  return element;
}

/** Sets an element's text, and hides it where there is none. Names only ever enter the page as text. */
export function say(id: string, text: string | null): void {
  const element = byId(id, HTMLElement);
  // Screen readers announce every write, changed or not.
  if (element.textContent !== (text ?? "")) element.textContent = element.title = text ?? "";
  element.hidden = !text;
}

export function setPressed(id: string, pressed: boolean): void {
  byId(id, HTMLElement).ariaPressed = String(pressed);
}

/** "1,234,567". */
export function grouped(count: string | number): string {
  return BigInt(count).toLocaleString("en");
}
