import type { LatLon } from "../api/types";
import type { Spot } from "./types";

export const latLon = ({ latitude, longitude }: Spot): LatLon => [latitude, longitude];
export const spotOf = ([latitude, longitude]: LatLon): Spot => ({ latitude, longitude });
export const placeOf = (spot: Spot) => `${spot.latitude.toFixed(5)}, ${spot.longitude.toFixed(5)}`;

/** A share in whole percent. Only exactly 0 and 1 are shown as 0% and 100%. */
export function share(value: number | null): string {
  if (value === null) return "–";
  if (value > 0 && value < 0.005) return "<1%";
  return value < 1 - 1e-9 && value >= 0.995 ? ">99%" : `${Math.round(100 * value)}%`;
}

export const distance = (metres: number) => (metres < 1000 ? `${Math.round(metres)} m` : `${(metres / 1000).toFixed(1)} km`);
export const hectares = (squareMetres: number) => `${(squareMetres / 10_000).toFixed(squareMetres < 100_000 ? 1 : 0)} ha`;
export const listIn = (text = "") => text.split(",").flatMap((item) => item.trim() || []);

/** Unlike randomUUID, this works on a page that is not served over HTTPS. */
export const newId = () =>
  Array.from(crypto.getRandomValues(new Uint8Array(8)), (byte) => byte.toString(16).padStart(2, "0")).join("");

/** Reads "43.1566, -77.6088". */
export function readSpot(text: string): Spot | null {
  const match = /^\s*([+-]?\d+(?:\.\d+)?)[\s,;]+([+-]?\d+(?:\.\d+)?)\s*$/.exec(text.replaceAll("−", "-"));
  return match ? spotOf([Number(match[1]), Number(match[2])]) : null;
}
