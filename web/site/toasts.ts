// Short messages in a corner of the page.

import { messageOf } from "../../editors/preview/host";
import { button, byId, element, icon, iconButton } from "./dom";
import { withCode } from "./markdown";

const READING_MS = 6000;
const MOST_TOASTS = 3;

interface Options {
  isProblem?: boolean;
  action?: { label: string; run: () => void };
}

/** A problem, or a message with a button, stays until it is closed. */
export function toast(message: string, { isProblem = false, action }: Options = {}): void {
  const list = byId("toasts", HTMLElement);
  const close = (): void => {
    shown.remove();
  };
  const shown = element(
    "div",
    { className: isProblem ? "toast problem" : "toast", role: isProblem ? "alert" : null },
    icon(isProblem ? "warning" : "info"),
    element("p", {}, ...withCode(message)),
    action && button("link", () => { close(); action.run(); }, action.label),
    iconButton("cross", "Dismiss", close),
  );
  for (const older of [...list.children]) if (older.textContent === shown.textContent) older.remove();
  list.append(shown);
  if (list.children.length > MOST_TOASTS) list.firstElementChild?.remove();
  if (!isProblem && !action) setTimeout(close, READING_MS);
}

/** Runs what the user has asked for, and tells them if it fails. */
export async function attempt(work: () => unknown): Promise<void> {
  try {
    await work();
  } catch (error) {
    toast(messageOf(error), { isProblem: true });
  }
}
