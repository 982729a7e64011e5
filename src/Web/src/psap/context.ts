import { createContext } from "preact";
import { useContext } from "preact/hooks";
import type { Board, Call, Role, Setup } from "../api/types";
import type { OpenCall } from "../desk/useOpenCall";
import type { Headset } from "../headset/useHeadset";

export interface Console {
  setup: Setup;
  board: Board;
  headset: Headset;
  openCall: OpenCall;
}

export const ConsoleContext = createContext<Console | null>(null);

export const useConsole = () => useContext(ConsoleContext)!;

const ranks: Role[] = ["call-taker", "supervisor", "administrator"];

export const hasRole = (setup: Setup, role: Role) => ranks.indexOf(setup.role) >= ranks.indexOf(role);

/** The signed-in person's own place in a call. */
export const ownParty = (call: Call, setup: Setup) => call.parties.find((party) => party.account === setup.name);
