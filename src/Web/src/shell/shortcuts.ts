/**
 * Alt with a letter or digit presses the control that names it in aria-keyshortcuts, so a shortcut works exactly when its button
 * does. Plain keys are left for typing, which a call-taker does all through a call.
 */
export function listenForShortcuts(): void {
  addEventListener("keydown", (event) => {
    // The key's place rather than its letter, because Alt changes the letter on a Mac.
    const key = /^(?:Key|Digit)(.)$/.exec(event.code)?.[1];
    if (!key || !event.altKey || event.ctrlKey || event.metaKey) return;
    const control = document.querySelector<HTMLElement>(`[aria-keyshortcuts="Alt+${key}"]:not(:disabled)`);
    if (control) {
      event.preventDefault();
      if (!event.repeat) control.click();
    }
  });
}
