// Tests wait for conditions, never for time. Every limit here is only how long it takes to give up or to ask again.

import { setTimeout as pause } from "node:timers/promises";

export const PATIENCE_MS = 1000 * Number(process.env.PETREL_PATIENCE ?? 120);
/** For an action that does harm if it is done twice. It is repeated only when the first was surely lost. */
export const ATTEMPT_MS = 20_000;

/**
 * Repeats an assertion until it holds.
 * @template T
 * @param {() => T | Promise<T>} check
 * @returns {Promise<T>}
 */
export async function eventually(check) {
  const deadline = Date.now() + PATIENCE_MS;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await pause(50);
    }
  }
}

/**
 * Repeats a harmless action until it has its effect. VS Code drops a request for a hover or a list when the focus moves
 * or new diagnostics come, and a user then asks again. Each attempt may take twice as long as the last.
 * @param {(limit: { timeout: number }) => Promise<unknown>} attempt
 */
export async function insist(attempt) {
  let timeout = 1000;
  await eventually(() => attempt({ timeout: (timeout = Math.min(2 * timeout, ATTEMPT_MS)) }));
}
