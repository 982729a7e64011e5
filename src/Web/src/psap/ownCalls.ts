import type { Call, Setup } from "../api/types";

/** The signed-in person's party in a call, if they are on it. */
export const ownParty = (call: Call, setup: Setup) => call.parties.find((party) => party.account === setup.name);

/** The signed-in person's calls, the most urgent first: voice before text, and ringing before answered. */
export function ownCalls(calls: Call[], setup: Setup): Call[] {
  const rank = (call: Call) => (call.kind === "text" ? 2 : 0) + (ownParty(call, setup)?.status === 200 ? 1 : 0);
  return calls.filter((call) => ownParty(call, setup)).toSorted((one, other) => rank(one) - rank(other));
}
