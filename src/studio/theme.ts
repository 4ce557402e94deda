import { byId } from "./dom.js";

export type Theme = "light" | "dark";

/** Follows the system until the button is pressed. `onChange` also hears of the first theme. */
export function setUpTheme(onChange: (theme: Theme) => void): void {
  const button = byId("theme");
  const system = matchMedia("(prefers-color-scheme: dark)");
  const apply = (isDark: boolean): void => {
    const theme = isDark ? "dark" : "light";
    document.documentElement.dataset.theme = theme;
    button.ariaPressed = String(isDark);
    onChange(theme);
  };
  button.onclick = () => apply(button.ariaPressed !== "true");
  system.onchange = () => apply(system.matches);
  apply(system.matches);
}
