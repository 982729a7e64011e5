const pause = 3000;

// Someone with the cursor in a field may only be listening for the caller's next words.
const pauseInTyping = 30_000;

let lastInput = -Infinity;

export function watchActivity(): void {
  for (const type of ["pointermove", "pointerdown", "pointerup", "wheel", "keydown", "input"]) {
    addEventListener(type, () => (lastInput = performance.now()), { capture: true, passive: true });
  }
}

/** Whether the user has recently used the keyboard or the pointer. */
export function isActing(): boolean {
  const isInField = document.activeElement?.matches("textarea, select, input:not([type=checkbox])") ?? false;
  return performance.now() - lastInput < (isInField ? pauseInTyping : pause);
}
