// Building the page. A string always becomes text, so nothing that a user wrote can become markup.

export { byId } from "../../editors/preview/page/dom";

type Child = Node | string | false | undefined;
const SVG = "http://www.w3.org/2000/svg";

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter((child) => child !== false && child !== undefined));
  return made;
}

/** One of the symbols in index.html. */
export function icon(name: string): SVGSVGElement {
  const [svg, use] = [document.createElementNS(SVG, "svg"), document.createElementNS(SVG, "use")];
  use.setAttribute("href", `#icon-${name}`);
  svg.classList.add("icon");
  svg.ariaHidden = "true";
  svg.append(use);
  return svg;
}

export function button(className: string, run: () => unknown, ...children: Child[]): HTMLButtonElement {
  return element("button", { type: "button", className, onclick: () => void run() }, ...children);
}

export function iconButton(name: string, label: string, run: () => unknown): HTMLButtonElement {
  return Object.assign(button("plain square", run, icon(name)), { title: label, ariaLabel: label });
}

/** Replaces the content unless it reads the same, so that the keyboard, the pointer and a screen reader keep their place. */
export function fill(parent: HTMLElement, children: HTMLElement[]): void {
  const isSame = children.length === parent.children.length && children.every((child, index) => child.isEqualNode(parent.children[index]));
  if (!isSame) parent.replaceChildren(...children);
}

/** "1 error", "2 errors". */
export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}
