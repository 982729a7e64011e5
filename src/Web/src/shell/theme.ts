const key = "ng911-theme";

type Theme = "light" | "dark";

/** The chosen theme, or the system's until one is chosen. */
export const currentTheme = (): Theme =>
  (localStorage.getItem(key) as Theme | null) ?? (matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light");

export function applyTheme(choice?: Theme): void {
  if (choice) localStorage.setItem(key, choice);
  document.documentElement.dataset.theme = currentTheme();
}
