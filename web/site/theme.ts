// Light or dark. The system decides until the user does. This is a script of its own, which runs before the page is first painted.

import { preferences } from "./nets/storage";

const system = matchMedia("(prefers-color-scheme: dark)");
const ofSystem = (): string => (system.matches ? "dark" : "light");
let chosen = preferences.read("theme");

function apply(): void {
  document.documentElement.dataset.theme = chosen ?? ofSystem();
}

apply();
system.addEventListener("change", apply);
document.addEventListener("click", ({ target }) => {
  if (!(target instanceof Element) || !target.closest("#switch-theme")) return;
  const other = document.documentElement.dataset.theme === "dark" ? "light" : "dark";
  chosen = other === ofSystem() ? null : other;
  preferences.write("theme", chosen);
  apply();
});
