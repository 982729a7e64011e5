import type { LatLon } from "../api/types";

/** A request for a click on the map. */
export interface Picking {
  prompt: string;
  done(position: LatLon): void;
}
