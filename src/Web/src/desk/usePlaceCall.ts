import { act } from "../api/client";
import type { Call } from "../api/types";
import { useConsole } from "../psap/context";

/** Places a call and opens it, since whoever asks for a call means to see it. Returns whether it was placed. */
export function usePlaceCall(): (path: string, body?: object) => Promise<boolean> {
  const { openCall } = useConsole();
  return async (path, body) => {
    const placed = await act<Call>("POST", path, body);
    if (placed) openCall.open(placed.value.id);
    return placed !== null;
  };
}
