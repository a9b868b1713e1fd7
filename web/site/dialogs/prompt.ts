import { messageOf } from "../../../editors/preview/host";
import { element } from "../dom";
import { withCode } from "../markdown";
import { showDialog } from "./dialog";

/** Asks for a new name. Where `accept` fails, the dialog stays and says why. */
export function prompt(title: string, value: string, accept: (answer: string) => unknown): void {
  const input = element("input", { value, required: true, spellcheck: false, autocapitalize: "off", autocomplete: "off", ariaLabel: "New name" });
  const complaint = element("p", { className: "complaint", role: "alert" });
  const form = element("form", { className: "row" }, input, element("button", { className: "primary" }, "Rename"));
  const dialog = showDialog(title, "narrow", form, complaint);
  const submit = async (): Promise<void> => {
    try {
      await accept(input.value.trim());
      dialog.close();
    } catch (error) {
      complaint.replaceChildren(...withCode(messageOf(error)));
    }
  };
  form.onsubmit = (event) => {
    event.preventDefault();
    void submit();
  };
  input.select();
}
