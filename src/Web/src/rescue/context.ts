import { createContext } from "preact";
import { useContext } from "preact/hooks";
import type { Operation, RescueBoard, RescueSetup, Spot } from "./types";

export const RescueContext = createContext<{ setup: RescueSetup; board: RescueBoard } | null>(null);

export const useRescue = () => useContext(RescueContext)!;

/** Something that the coordinator is asked to show on the map. */
export type MapRequest = { prompt: string } & (
  { point: (spot: Spot) => unknown } | { outline: (corners: Spot[]) => Promise<unknown> }
);

export interface PaneProps {
  operation: Operation;
  /** The operation's own address in the API. */
  path: string;
  ask: (mapRequest: MapRequest) => void;
}
