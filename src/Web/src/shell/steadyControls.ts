import { notify } from "../notices/Notices";

// The console changes by itself as calls come and go, and a person needs about half a second to see that and stop their hand.
// So a press counts only if it can have been meant for the control that it lands on, and counts only once.

const settleTime = 600;
const scanInterval = 250;

/** A control's meaning and position at one moment. */
interface Snapshot {
  control: HTMLElement;
  label: string;
  /** The call that it acts on. */
  call: string | undefined;
  shortcut: string | null;
  box: DOMRect;
  /** Its place in the layout, which scrolling does not change. */
  offset: string;
}

type Input = "pointer" | "keys";
type Hold = { until: number; isShifted: boolean };

const controls = "button, a[href], input[type=checkbox]";
const holds = { pointer: new WeakMap<Element, Hold>(), keys: new WeakMap<Element, Hold>() };
let snapshots = new Map<HTMLElement, Snapshot>();
let vacated: { snapshot: Snapshot; at: number }[] = [];

// A map's own buttons are meant to be pressed again and again, and do no harm.
const isGuarded = (control: Element) => !control.closest(".leaflet-container");

function controlAt({ target }: Event): HTMLElement | null {
  const control = target instanceof Element ? target.closest<HTMLElement>(controls) : null;
  return control && isGuarded(control) ? control : null;
}

function snapshotOf(control: HTMLElement): Snapshot {
  let [left, top] = [0, 0];
  for (let part: Element | null = control; part instanceof HTMLElement; part = part.offsetParent) {
    left += part.offsetLeft;
    top += part.offsetTop;
  }
  // Its own words only: a clock or a count inside it changes nothing about what it does.
  const words = [...control.childNodes].filter((node) => node instanceof Text).map((node) => node.data);
  return {
    control,
    label: words.join("").trim(),
    call: control.closest<HTMLElement>("[data-call]")?.dataset.call,
    shortcut: control.getAttribute("aria-keyshortcuts"),
    box: control.getBoundingClientRect(),
    offset: `${left} ${top}`,
  };
}

const doesTheSame = (one: Snapshot, other: Snapshot) =>
  one.label === other.label && one.call === other.call && (one.control === other.control || one.call !== undefined);

const hasMoved = (before: Snapshot, after: Snapshot) =>
  before.offset !== after.offset && (before.box.x !== after.box.x || before.box.y !== after.box.y);

const overlap = ({ box: one }: Snapshot, { box: other }: Snapshot) =>
  Math.min(one.right, other.right) - Math.max(one.left, other.left) > 2 &&
  Math.min(one.bottom, other.bottom) - Math.max(one.top, other.top) > 2;

/** It has the other's key, or is a shortcut of a call that has come in place of the other's. */
const displacesShortcut = (snapshot: Snapshot, other: Snapshot) =>
  snapshot.shortcut !== null &&
  other.shortcut !== null &&
  (snapshot.shortcut === other.shortcut ||
    (snapshot.call !== undefined && other.call !== undefined && snapshot.call !== other.call));

function holdOn(control: Element, input: Input): Hold | undefined {
  const held = holds[input].get(control);
  return held && performance.now() < held.until ? held : undefined;
}

function hold(control: HTMLElement, input: Input, isShifted: boolean): void {
  const held = { until: performance.now() + settleTime, isShifted };
  holds[input].set(control, held);
  control.setAttribute("aria-disabled", "true");
  setTimeout(() => {
    if (holds[input].get(control) === held) holds[input].delete(control);
    if (!holds.pointer.has(control) && !holds.keys.has(control)) control.removeAttribute("aria-disabled");
  }, settleTime);
}

/** Briefly disables each control that has just taken the place, or the shortcut, of one that did something else. */
function scan(): void {
  const now = performance.now();
  const before = snapshots;
  const shown = [...document.querySelectorAll<HTMLElement>(controls)].filter(isGuarded).map(snapshotOf);
  snapshots = new Map(shown.filter(({ box }) => box.width > 0).map((snapshot) => [snapshot.control, snapshot]));
  const isUnchanged = (old?: Snapshot, current?: Snapshot) =>
    old && current && doesTheSame(old, current) && !hasMoved(old, current);

  vacated = vacated.filter(({ at }) => now - at < settleTime);
  for (const snapshot of before.values()) {
    if (!isUnchanged(snapshot, snapshots.get(snapshot.control))) vacated.push({ snapshot, at: now });
  }
  for (const snapshot of snapshots.values()) {
    const old = before.get(snapshot.control);
    if (isUnchanged(old, snapshot) && old?.shortcut === snapshot.shortcut) continue;
    const others = vacated.map((place) => place.snapshot).filter((other) => !doesTheSame(other, snapshot));
    const keptShortcut = vacated.some(
      (place) => doesTheSame(place.snapshot, snapshot) && place.snapshot.shortcut === snapshot.shortcut,
    );
    const tookShortcut = !keptShortcut && others.some((other) => displacesShortcut(snapshot, other));
    if (others.some((other) => overlap(other, snapshot))) hold(snapshot.control, "pointer", true);
    if (tookShortcut || (old && !doesTheSame(old, snapshot))) hold(snapshot.control, "keys", true);
  }
}

function refuse(event: Event): void {
  event.preventDefault();
  event.stopImmediatePropagation();
}

/** Guards every button, link and check box of the page. Shortcuts and Enter click them too, so they are guarded as well. */
export function keepControlsSteady(): void {
  let heldAtPress: Hold | undefined;
  const onPointerDown = (event: PointerEvent) => {
    scan();
    const control = controlAt(event);
    heldAtPress = control ? holdOn(control, "pointer") : undefined;
  };

  const onClick = (event: MouseEvent) => {
    const control = controlAt(event);
    if (!control) return;
    scan();

    // The browser counts the clicks of a double click, and gives 0 for a click made by a key.
    const held = event.detail === 0 ? holdOn(control, "keys") : (heldAtPress ?? holdOn(control, "pointer"));
    if (!held && event.detail <= 1) {
      hold(control, "pointer", false);
      hold(control, "keys", false);
      return;
    }
    refuse(event);
    if (held?.isShifted && event.detail <= 1)
      notify("The screen changed just then, so nothing was done. Try again.", "error");
  };

  const onKeyDown = (event: KeyboardEvent) => {
    const presses = event.key === "Enter" && (controlAt(event) !== null || event.target instanceof HTMLInputElement);
    if (event.repeat && presses) refuse(event);
  };

  addEventListener("pointerdown", onPointerDown, true);
  addEventListener("click", onClick, true);
  addEventListener("keydown", onKeyDown, true);
  new MutationObserver(scan).observe(document.body, { childList: true, subtree: true });

  // For what moves with no element added or removed, as when a line of text grows and wraps.
  setInterval(scan, scanInterval);
}
