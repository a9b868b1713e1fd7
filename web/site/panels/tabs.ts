import { Signal } from "../events";

/** A list of tabs of index.html, each of which names its panel in `aria-controls`. */
export class Tabs {
  readonly changed = new Signal();
  private readonly tabs: HTMLElement[];

  constructor(list: HTMLElement) {
    this.tabs = [...list.querySelectorAll<HTMLElement>("[role=tab]")];
    this.tabs.forEach((tab, index) => {
      tab.onclick = () => { this.select(panelOf(tab)); };
      tab.onkeydown = ({ key }) => {
        if (key !== "ArrowLeft" && key !== "ArrowRight") return;
        const next = this.tabs.at((index + (key === "ArrowLeft" ? -1 : 1)) % this.tabs.length);
        next?.focus();
        next?.click();
      };
    });
  }

  shows(panel: string): boolean {
    return this.tabs.some((tab) => panelOf(tab) === panel && tab.ariaSelected === "true");
  }

  select(panel: string): void {
    for (const tab of this.tabs) {
      const isChosen = panelOf(tab) === panel;
      tab.ariaSelected = String(isChosen);
      tab.tabIndex = isChosen ? 0 : -1;
      document.getElementById(panelOf(tab))?.classList.toggle("chosen", isChosen);
    }
    this.changed.fire();
  }
}

function panelOf(tab: HTMLElement): string {
  return tab.getAttribute("aria-controls") ?? "";
}
