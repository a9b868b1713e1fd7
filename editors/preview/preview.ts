import { held, isBox, isDrawn, partOf, toggled } from "./boxes";
import { messageOf } from "./host";
import type { Host, Memories, NetDocument } from "./host";
import type { Memory } from "./memory";
import type { FromPage } from "./messages";
import type { Action, DrawnNet, Game, NodeId, PartWishes, Position, Rearrangement } from "./protocol";
import { StatesView } from "./states";

const NEIGHBOURHOOD_NODES = 30;
const MOST_UNDOS = 100;
const INVALID_PARAMS = -32602;
const NO_NET: DrawnNet = {
  totalNodes: 0,
  places: [],
  transitions: [],
  arcs: [],
  blamed: [],
  parts: [],
  links: [],
  layout: { arrangement: "", style: "rings", bounds: { x: 0, y: 0, width: 0, height: 0 }, nodes: [], arcs: [] },
};

/** What the preview knows of a document while that is open. */
interface Sitting {
  net?: DrawnNet;
  /** The arrangements from before the user's changes, the latest last. */
  undos: Memory[];
  /** The node last clicked, which the cursor alone cannot name where a loop declares it. */
  clicked?: { id: NodeId; at: Position };
  /** What a large net is drawn around instead of the cursor, until that moves. */
  centre?: NodeId;
  /** What could fire when the game was last shown. */
  enabled?: NodeId[];
}

function isPartial(net: DrawnNet | undefined): boolean {
  return net?.parts.length === 0 && net.totalNodes > net.layout.nodes.length;
}

type Slot = "arrangement" | "part";

/** Where the memory keeps a picture's arrangement. */
function slotOf(net: DrawnNet | undefined): Slot {
  return isPartial(net) ? "part" : "arrangement";
}

/** Whether the picture has a node with all its arcs. */
function showsAllOf({ places, transitions, layout }: DrawnNet, id: NodeId): boolean {
  const index = [...places, ...transitions].findIndex((node) => node.id === id);
  return index >= 0 && layout.nodes[index].hiddenArcs === 0;
}

/** The transition that a move is about. */
function subjectOf(game: Game, action: Action | undefined): NodeId | null {
  const looksAhead = action?.kind === "undo" || action?.kind === "witness" || action?.kind === "wayBack";
  return looksAhead ? (game.next ?? game.previous) : (game.previous ?? game.next);
}

/** The transitions whose parts a move opens: its subject, and the step ahead or else one with which the game can go on. */
function sceneOf(game: Game, subject: NodeId, net: DrawnNet, enabledBefore: NodeId[]): NodeId[] {
  const earlier = new Set(enabledBefore);
  const choose = (ids: NodeId[]): NodeId | undefined => ids.find((id) => isDrawn(net, id)) ?? ids.at(0);
  // What the move has enabled is where its tokens went. The subject's own part opens in any case.
  const woken = game.enabled.filter((id) => !earlier.has(id));
  const ahead = game.next ?? choose(woken.filter((id) => partOf(id) !== partOf(subject))) ?? choose(woken) ?? choose(game.enabled);
  return ahead === undefined ? [subject] : [subject, ahead];
}

/** Relays between the server, which lays out and fires, and the page. Its host tells it what happens in the editor. */
export class Preview<D extends NetDocument> {
  private readonly sittings = new WeakMap<D, Sitting>();
  /** One task at a time, so that each starts from the last one's run and arrangement. The first waits for the page. */
  private tasks: Promise<void>;
  private startTasks?: () => void;
  private readonly waiting = new Set<() => Promise<void>>();
  private readonly states: StatesView<D>;
  private readonly memories: Memories<D>;
  private drawn?: string;

  constructor(
    private readonly host: Host<D>,
    public document: D,
  ) {
    this.memories = host.memories;
    this.states = new StatesView(host);
    this.tasks = new Promise((resolve) => (this.startTasks = resolve));
  }

  show(document: D): void {
    this.document = document;
    this.refresh();
  }

  /** More is known of the document, the settings have changed, or the page has come into sight. */
  refresh(): void {
    this.soon(this.redraw);
  }

  cursorMoved(): void {
    this.sitting.centre = this.clicked;
    // The game may have gone into a part that is too large to open, and the cursor leads back to the boxes.
    if (isPartial(this.sitting.net) && this.clicked === undefined) this.wishes = { ...this.wishes, reveal: [] };
    this.soon(isPartial(this.sitting.net) ? this.redraw : this.followCursor);
  }

  dispose(): void {
    this.waiting.clear();
    this.states.setOpen(false);
  }

  play(action: Action): void {
    this.obey(() => this.move(action));
  }

  private get sitting(): Sitting {
    const sitting = this.sittings.get(this.document) ?? { undos: [] };
    this.sittings.set(this.document, sitting);
    return sitting;
  }

  private get wishes(): PartWishes {
    return this.memories.of(this.document.uri).boxes ?? {};
  }

  private set wishes(boxes: PartWishes) {
    this.memories.update(this.document.uri, { boxes });
  }

  private get position(): Position | undefined {
    return this.host.cursorIn(this.document)?.position;
  }

  /** The node last clicked, for as long as the cursor stays on its name. */
  private get clicked(): NodeId | undefined {
    const { clicked } = this.sitting;
    const cursor = this.host.cursorIn(this.document);
    if (!clicked || !cursor || cursor.hasSelection) return undefined;
    return cursor.position.line === clicked.at.line && cursor.position.character === clicked.at.character ? clicked.id : undefined;
  }

  receive(message: FromPage): void {
    this.startTasks?.();
    switch (message.kind) {
      case "ready":
        this.drawn = undefined;
        this.states.setOpen(false);
        this.soon(this.redraw);
        break;
      case "play":
        this.play(message.action);
        break;
      case "resume":
        this.obey(() => {
          this.memories.update(this.document.uri, { run: message.run });
          return this.move();
        });
        break;
      case "showStates":
        this.states.setOpen(message.isOpen);
        if (message.isOpen) this.obey(() => this.move(undefined, false));
        break;
      case "reveal":
        this.obey(() => this.reveal(message.node, message.edit));
        break;
      case "visit":
        this.obey(async () => {
          await this.drawAround([message.node]);
          this.host.post({ kind: "focus", node: message.node });
        });
        break;
      case "toggle":
        this.obey(() => this.toggle(message.box, message.opens));
        break;
      case "arrange":
        this.obey(() => this.arrange(message.change));
        break;
      case "undoArrange":
        this.obey(() => this.undoArrange());
    }
  }

  /** Loads the memory of the document, which may become another meanwhile. */
  private async recall(): Promise<void> {
    const { document } = this;
    await this.memories.load?.(document.uri);
    if (document !== this.document) await this.recall();
  }

  private enqueue(task: () => Promise<void>, kind: "stale" | "refused"): void {
    this.tasks = this.tasks
      .then(() => this.recall())
      .then(task)
      .catch((error: unknown) => {
        if (kind === "refused" || !this.document.isClosed) this.host.post({ kind, reason: messageOf(error) });
      })
      // Only a closed page fails to take a message.
      .catch(() => undefined);
  }

  /** Enqueues what the user has asked for. The game goes on when the text is closed, so that is opened unseen. */
  private obey(task: () => Promise<void>): void {
    this.enqueue(async () => {
      if (this.document.isClosed) this.document = await this.host.reopen(this.document);
      await task();
    }, "refused");
  }

  /** Enqueues a task unless it is waiting already, so that fast typing builds no backlog. */
  private soon(task: () => Promise<void>): void {
    if (this.waiting.has(task)) return;
    this.waiting.add(task);
    this.enqueue(async () => {
      if (this.waiting.delete(task) && this.host.isVisible() && !this.document.isClosed) await task();
    }, "stale");
  }

  private readonly redraw = async (): Promise<void> => {
    const { document } = this;
    const [{ version }, isFirst] = [document, this.drawn !== document.uri.toString()];
    if (!(await this.draw())) return;
    await this.move(undefined, isFirst);
    // Not awaited: the server holds this answer back while it analyses, and the game must not wait for that.
    this.listWitnesses(document, version).catch(() => undefined);
  };

  /** Draws the current text, and returns whether that is a net. */
  private async draw(change: Rearrangement = {}, refit = false): Promise<boolean> {
    const { document, sitting } = this;
    const { uri, version } = document;
    const fetch = (slot: Slot): Promise<DrawnNet | null> =>
      this.host.request("petrel/net", uri, {
        position: this.position,
        around: sitting.centre,
        maxNodes: this.host.maxNodes(),
        nearest: NEIGHBOURHOOD_NODES,
        layout: { ...change, arrangement: this.memories.of(uri)[slot], parts: this.memories.of(uri).boxes ?? {} },
      });
    let net = await fetch(slotOf(sitting.net));
    if (net && slotOf(net) !== slotOf(sitting.net)) net = await fetch(slotOf(net));
    if (net) {
      sitting.net = net;
      this.memories.update(uri, { [slotOf(net)]: net.layout.arrangement, boxes: this.memories.of(uri).boxes ?? {} });
    }
    const cursor = net ? await this.nodesAtCursor() : [];
    if (document !== this.document) return false;
    // A half-typed line would make nodes flicker, so the last whole net stays, without its verdicts.
    const shown = net ?? { ...(sitting.net ?? NO_NET), blamed: [] };
    this.host.post({ kind: "net", uri: uri.toString(), version, net: shown, cursor, refit: refit || this.drawn !== uri.toString() });
    this.drawn = uri.toString();
    const empty = shown.totalNodes === 0 ? "Nothing to draw yet. Declare a place or a transition." : null;
    this.host.post({ kind: "stale", reason: net ? empty : "The picture waits until the text has no errors." });
    return net !== null;
  }

  /**
   * Redraws a large net if the picture lacks the first node or some of its arcs, and a net of boxes if one of them hides
   * any of the nodes. The boxes that were only opened for the last such nodes close again.
   */
  private async drawAround(ids: NodeId[]): Promise<void> {
    const { net } = this.sitting;
    if (!net || (net.parts.length > 0 ? ids.every((id) => isDrawn(net, id)) : showsAllOf(net, ids[0]))) return;
    this.sitting.centre = ids[0];
    this.wishes = { ...this.wishes, reveal: ids };
    await this.draw();
  }

  private async toggle(box: NodeId | null, opens: boolean): Promise<void> {
    const before = this.wishes;
    this.wishes = box === null ? { othersAreOpen: opens } : toggled(before, box, opens);
    if (!(await this.draw())) {
      this.wishes = before;
      return;
    }
    if (opens && this.sitting.net?.parts.some(({ id, open }) => !open && (box === null || id === box))) {
      this.wishes = before;
      await this.draw();
      throw new Error(`${box === null ? "With all parts open, the net" : box.slice(2)} is too large for one picture.`);
    }
    this.host.post({ kind: "toggled", box });
  }

  private async arrange(change: Rearrangement): Promise<void> {
    const { sitting, document } = this;
    const before = { [slotOf(sitting.net)]: this.memories.of(document.uri)[slotOf(sitting.net)] };
    if (change.pin && sitting.net) this.wishes = held(this.wishes, sitting.net, change.pin.node);
    if (await this.draw(change, change.afresh !== undefined)) sitting.undos = [...sitting.undos, before].slice(-MOST_UNDOS);
  }

  private async undoArrange(): Promise<void> {
    const before = this.sitting.undos.pop();
    if (!before) throw new Error("There is no earlier arrangement.");
    this.memories.update(this.document.uri, before);
    await this.draw();
  }

  private async listWitnesses(document: D, version: number): Promise<void> {
    const witnesses = await this.host.request("petrel/witnesses", document.uri, {});
    if (document !== this.document || document.version !== version) return;
    this.host.post({ kind: "witnesses", witnesses: witnesses.map(({ id, title }) => ({ id, title })) });
  }

  private readonly followCursor = async (): Promise<void> => {
    this.host.post({ kind: "cursor", nodes: await this.nodesAtCursor() });
  };

  private async nodesAtCursor(): Promise<NodeId[]> {
    const { position, clicked } = this;
    const nodes = position ? await this.host.request("petrel/nodesAt", this.document.uri, { position }) : [];
    return clicked !== undefined && (isBox(clicked) || nodes.includes(clicked)) ? [clicked] : nodes;
  }

  /** Without an action it only shows the game, and the picture follows that only if asked to. */
  private async move(action?: Action, follows = true): Promise<void> {
    const { document } = this;
    const play = (run: unknown): Promise<Game> => this.host.request("petrel/play", document.uri, { run, action });
    const game = await play(this.memories.of(document.uri).run).catch((error: unknown) => {
      // The stored run may be one that this server cannot read.
      if ((error as { code?: number }).code === INVALID_PARAMS) return play(undefined);
      throw error;
    });
    this.memories.update(document.uri, { run: game.run });
    if (document !== this.document) return;
    let follow = follows && !game.refused ? subjectOf(game, action) : null;
    const { net, enabled = game.enabled } = this.sitting;
    this.sitting.enabled = game.enabled;
    if (follow !== null && net) {
      const scene = net.parts.length > 0 ? sceneOf(game, follow, net, enabled) : [follow];
      await this.drawAround(scene);
      // Where the game has just entered a part, that is what the user wants to see.
      follow = scene.find((id) => !isDrawn(net, id)) ?? follow;
    }
    const fired = (action?.kind === "fire" || action?.kind === "forward") && !game.refused ? game.previous : null;
    this.host.post({ kind: "game", game, fired, follow });
    this.states.follow(document, game);
  }

  private async reveal(id: NodeId, edit: boolean): Promise<void> {
    const { sitting, document } = this;
    // The drawn net may be older than the text, and its ranges with it.
    const net = isBox(id) ? null : await this.host.request("petrel/net", document.uri, { around: id, maxNodes: 1, layout: { parts: { reveal: [id] } } });
    const { places, transitions, parts } = net ?? sitting.net ?? NO_NET;
    const node = [...places, ...transitions, ...parts].find((one) => one.id === id);
    if (!node) return;
    // Nothing is selected, so that no stray key can replace the name.
    sitting.clicked = { id, at: node.range.start };
    sitting.centre = id;
    await this.host.reveal(document, node.range.start, edit);
    this.soon(isPartial(sitting.net) ? this.redraw : this.followCursor);
  }
}
