import { button, element, icon } from "../dom";
import { toFragment } from "../nets/link";
import { withoutCommonFolder } from "../nets/paths";
import type { Workspace } from "../workspace";
import { showDialog } from "./dialog";

/** Some programs for mail and chat cut off a longer link. */
const LONG_LINK = 2000;

export async function showLink(workspace: Workspace): Promise<void> {
  const files = withoutCommonFolder(workspace.model);
  const link = location.origin + location.pathname + (await toFragment(files));
  const input = element("input", { value: link, readOnly: true, ariaLabel: "The link" });
  const outcome = element("p", { className: "outcome", role: "status" });
  const copy = async (): Promise<void> => {
    input.select();
    try {
      await navigator.clipboard.writeText(link);
      outcome.textContent = "Copied.";
    } catch {
      outcome.textContent = "This browser does not let the page copy. The link is selected for you to copy.";
    }
  };
  const names = new Intl.ListFormat("en").format(files.map(({ path }) => path));
  showDialog(
    "Share",
    "",
    element("p", {}, `The link itself holds the text of ${names}. Nothing is uploaded, and your later edits do not change it.`),
    element("div", { className: "row" }, input, button("primary", copy, icon("link"), "Copy")),
    link.length > LONG_LINK && element("p", {}, `It has ${link.length.toLocaleString("en")} characters, and some programs for mail and chat cut such a link short.`),
    outcome,
  );
  input.select();
}
