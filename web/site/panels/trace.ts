// A witness in full, as the table of `petrel trace`.

import { messageOf } from "../../../editors/preview/host";
import type { Trace } from "../../../editors/preview/protocol";
import { byId, element, fill } from "../dom";
import { oneAtATime } from "../events";
import type { Workspace } from "../workspace";
import type { Tabs } from "./tabs";

export class TracePanel {
  private readonly panel = byId("trace", HTMLElement);
  private readonly choice = byId("trace-choice", HTMLSelectElement);
  private readonly table = byId("trace-table", HTMLElement);
  private wanted?: string;
  private lines: Trace["lines"] = [];

  constructor(
    private readonly workspace: Workspace,
    private readonly tabs: Tabs,
  ) {
    workspace.session.outdated.on(() => { this.panel.classList.add("outdated"); });
    workspace.session.reported.on(this.update);
    tabs.changed.on(this.update);
    this.choice.onchange = () => { this.show(this.choice.value); };
    byId("trace-play", HTMLButtonElement).onclick = () => { workspace.wantsPicture.fire(this.choice.value); };
    this.table.onclick = ({ target }) => { this.light([...this.table.children].indexOf(target as Element)); };
    this.table.onkeydown = (event) => {
      if (event.key !== "ArrowUp" && event.key !== "ArrowDown") return;
      event.preventDefault();
      this.light([...this.table.children].findIndex((line) => line.ariaCurrent === "step") + (event.key === "ArrowUp" ? -1 : 1));
    };
  }

  show(id: string): void {
    this.wanted = id;
    this.tabs.select("trace");
  }

  /** Marks a step, and puts the text's cursor on its transition. */
  private light(index: number): void {
    const line = this.table.children.item(index);
    if (!line || this.panel.classList.contains("outdated")) return;
    for (const other of this.table.children) other.ariaCurrent = other === line ? "step" : null;
    line.scrollIntoView({ block: "nearest" });
    const { range } = this.lines[index];
    if (range) this.workspace.goTo({ uri: this.workspace.session.net.uri, range }, false);
  }

  private readonly update = oneAtATime(async () => {
    const { session } = this.workspace;
    const { version } = session.net;
    if (!this.tabs.shows("trace")) return;
    if (!session.report?.summary) {
      this.draw([], "The table comes with the verdicts.");
      return;
    }
    try {
      const witnesses = await session.request("petrel/witnesses", {});
      const id = (witnesses.find((witness) => witness.id === this.wanted) ?? witnesses.at(0))?.id;
      const trace = id === undefined ? undefined : await session.request("petrel/trace", { id });
      fill(this.choice, witnesses.map((witness) => new Option(witness.title, witness.id)));
      this.choice.value = id ?? "";
      this.draw(trace?.lines ?? [], "No verdict on this net has a firing sequence to show.");
    } catch (error) {
      if (version === session.net.version) this.draw([], messageOf(error));
    }
  });

  private draw(lines: Trace["lines"], ifEmpty: string): void {
    this.lines = lines;
    this.panel.classList.remove("outdated");
    this.table.hidden = byId("trace-bar", HTMLElement).hidden = lines.length === 0;
    Object.assign(byId("trace-empty", HTMLElement), { textContent: ifEmpty, hidden: lines.length > 0 });
    fill(this.table, lines.map(({ text }) => element("div", {}, text)));
  }
}
