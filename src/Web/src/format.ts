import type { Call, Place } from "./api/types";

const languageNames = new Intl.DisplayNames(["en"], { type: "language" });
const clockTime = new Intl.DateTimeFormat(undefined, { timeStyle: "medium", hourCycle: "h23" });
const dayAndTime = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "medium", hourCycle: "h23" });

export const timeOf = (time: string | number) => clockTime.format(new Date(time));
export const dateOf = (time: string) => dayAndTime.format(new Date(time));

/** "wrap-up" as "Wrap-up", "media-dead" as "Media dead". */
export function label(word: string): string {
  const words = ["wrap-up", "call-taker"].includes(word) ? word : word.replaceAll("-", " ");
  return words.charAt(0).toUpperCase() + words.slice(1);
}

/** The time between two moments as 1:05 or 1:02:05. */
export function elapsed(from: string, to: string | number): string {
  const seconds = Math.max(0, Math.floor((new Date(to).getTime() - Date.parse(from)) / 1000));
  const two = (value: number) => String(value % 60).padStart(2, "0");
  const minutes = Math.floor(seconds / 60);
  return minutes < 60 ? `${minutes}:${two(seconds)}` : `${Math.floor(minutes / 60)}:${two(minutes)}:${two(seconds)}`;
}

export function ago(time: string, now: number): string {
  const seconds = Math.max(0, (now - Date.parse(time)) / 1000);
  if (seconds < 90) return `${Math.floor(seconds)} s ago`;
  if (seconds < 5400) return `${Math.round(seconds / 60)} min ago`;
  return seconds < 172_800 ? `${Math.round(seconds / 3600)} h ago` : `${Math.round(seconds / 86_400)} days ago`;
}

export const phoneNumber = (address: string) => address.replace(/^\+1(\d{3})(\d{3})(\d{4})$/, "($1) $2-$3");

export function callerOf(call: Call): string {
  if (call.caller !== null) return phoneNumber(call.caller);
  return call.kind === "dialled" ? phoneNumber(call.callerName ?? "") : "No callback number";
}

export function languageName(tag: string): string {
  if (tag === "zxx") return "No language";
  try {
    return languageNames.of(tag) ?? tag;
  } catch {
    // A caller's phone may send anything as a language.
    return tag;
  }
}

export const coordinatesOf = (place: Place) =>
  place.latitude === null ? null : `${place.latitude.toFixed(5)}, ${place.longitude!.toFixed(5)}`;

/** The street and town, without the indoor parts that are shown on their own. */
export function streetOf(place: Place): string | null {
  const join = (names: string[], between: string) =>
    names
      .map((name) => place.civic?.[name])
      .filter(Boolean)
      .join(between);
  const street = join(["HNP", "HNO", "HNS", "PRM", "PRD", "STP", "RD", "STS", "POD", "POM"], " ");
  return street ? [street, join(["A3", "A1"], ", ")].filter(Boolean).join(", ") : null;
}

/** A short description of the caller's location. */
export function whereOf(call: Call): string {
  const place = call.location?.place;
  if (!place) return call.kind === "dialled" ? "Outgoing call" : "No location";
  const where = streetOf(place) ?? coordinatesOf(place) ?? place.text;
  return place.method?.toLowerCase() === "default" ? `Default: ${where}` : where;
}

export const percent = (part: number, whole: number) => (whole === 0 ? "–" : `${Math.floor((1000 * part) / whole) / 10}%`);
