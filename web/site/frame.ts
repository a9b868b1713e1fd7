// The preview's page in its frame.

import type { ToPage } from "../../editors/preview/messages";
import { connect } from "../../editors/preview/page/page";

const outer = parent.document.documentElement;
const followTheme = (): void => {
  document.documentElement.dataset.theme = outer.dataset.theme;
};
followTheme();
new MutationObserver(followTheme).observe(outer, { attributeFilter: ["data-theme"] });

const receive = connect((message) => { parent.postMessage(message, location.origin); });
window.addEventListener("message", ({ source, origin, data }: MessageEvent<ToPage>) => {
  if (source === parent && origin === location.origin) receive(data);
});
