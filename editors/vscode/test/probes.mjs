// Questions to ask of the preview's page.

import assert from "node:assert/strict";
import { eventually } from "./waiting.mjs";

/** @param {import("./workbench.mjs").Workbench} code */
export function probes(code) {
  /** @param {string} selector */
  const ids = (selector) => code.preview.locator(selector).evaluateAll((nodes) => nodes.map((node) => node.dataset.id).sort());
  return {
    ids,
    /** @type {(selector: string, expected: string[]) => Promise<void>} */
    are: (selector, expected) => eventually(async () => assert.deepEqual(await ids(selector), expected)),
    /** @type {(selector: string, text: string | RegExp) => Promise<void>} */
    shows: (selector, text) => code.preview.locator(selector, { hasText: text }).waitFor(),
    /** @type {(place: string, count: number | string) => Promise<void>} */
    holds: (place, count) => code.preview.locator(`[aria-label^="Place ${place}, ${count} token"]`).waitFor(),
    /** @param {string} name */
    fire: (name) => code.preview.locator(`.enabled[data-id="t:${name}"] .shape`).click(),
    /** Waits until the picture is of a text without errors. Until then it ignores a wish to open or close parts. */
    isFresh: () => code.preview.locator("#stale").waitFor({ state: "hidden" }),
    /** @type {(id: string, right: number, down: number) => Promise<void>} */
    async drag(id, right, down) {
      const shape = code.node(id).locator(".shape");
      await shape.hover();
      const { x, y } = await shape.boundingBox();
      await code.page.mouse.down();
      await code.page.mouse.move(x + right, y + down, { steps: 5 });
      await code.page.mouse.up();
    },
    /** @returns {Promise<Record<string, number[]>>} where each node is in the picture's own coordinates */
    places: () =>
      code.preview.locator(".node").evaluateAll((nodes) => Object.fromEntries(nodes.map((node) => [node.dataset.id, node.style.transform.match(/-?[\d.]+/g).map(Number)]))),
    /**
     * Waits until a node's name is on the screen, and large enough to read.
     * @param {string} id
     */
    isInSight: (id) =>
      eventually(async () => {
        const { fits, height } = await code.node(id).evaluate((node) => {
          const [own, page] = [node, node.ownerSVGElement].map((element) => element.getBoundingClientRect());
          const fits = own.left >= page.left && own.right <= page.right && own.top >= page.top && own.bottom <= page.bottom;
          return { fits, height: 13 * node.getScreenCTM().a };
        });
        assert.ok(fits && height >= 8, `${id} is ${fits ? "in" : "out of"} sight, with letters of ${height} px`);
      }),
  };
}
