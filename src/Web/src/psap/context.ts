import { createContext } from "preact";
import { useContext } from "preact/hooks";
import type { Board, Setup } from "../api/types";
import type { Headset } from "../headset/useHeadset";
import type { OpenCall } from "./useOpenCall";

export interface Console {
  setup: Setup;
  board: Board;
  headset: Headset;
  openCall: OpenCall;
}

export const ConsoleContext = createContext<Console | null>(null);

export const useConsole = () => useContext(ConsoleContext)!;
