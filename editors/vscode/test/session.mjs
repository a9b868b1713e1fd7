// A test file is one session in VS Code, made of steps that build on each other.

import assert from "node:assert/strict";
import { after, before, test } from "node:test";

/**
 * Starts the workbench before the file's first step and stops it after the last.
 * @param {import("./workbench.mjs").Workbench} code
 * @param {Parameters<import("./workbench.mjs").Workbench["start"]>[0]} options
 */
export function session(code, options = {}) {
  before(() => code.start(options));
  after(() => code.stop());
  let failed = false;
  return {
    /**
     * A test. After one fails, the rest fail at once and do not each wait.
     * @param {string} name
     * @param {() => Promise<void>} body
     */
    step(name, body) {
      test(name, async () => {
        assert.ok(!failed, "an earlier step failed");
        failed = true;
        await body().catch(async (error) => {
          const path = `${code.home}-failure.png`;
          await code.page.screenshot({ path });
          throw new Error(`${error.message}\nThe screen is in ${path}`, { cause: error });
        });
        failed = false;
      });
    },
    /** @param {string} keys */
    press: (keys) => code.press(keys),
    /** @param {string} text */
    type: (text) => code.page.keyboard.type(text),
    /** @param {string | RegExp} text */
    status: (text) => code.status.filter({ hasText: text }).waitFor(),
  };
}
