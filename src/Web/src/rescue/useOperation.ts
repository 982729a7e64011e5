import { useEffect, useState } from "preact/hooks";
import { request, useResource } from "../api/client";
import { useNow } from "../api/live";
import { useRescue } from "./context";
import type { Operation, TrailPoint } from "./types";

/** Fetches only the points that have arrived since the last fetch. */
function usePoints(path: string, count: number, retry: unknown): TrailPoint[] {
  const [points, setPoints] = useState<TrailPoint[]>([]);
  const held = points.length;
  useEffect(() => {
    if (held < count) {
      request<TrailPoint[]>("GET", `${path}/points?after=${held}`).then(
        (more) => setPoints((old) => (old.length === held ? [...old, ...more] : old)),
        () => undefined,
      );
    }
  }, [path, count, held, retry]);
  return points;
}

/** An operation with its trails: live, or as it stood at a time. */
export function useOperation(id: string, at: number | null = null) {
  const path = `/operations/${encodeURIComponent(id)}`;

  // Refresh on a timer too: no event is sent when a tracker becomes stale or the subject's reach grows.
  const tick = Math.floor(useNow() / 3000);
  const live = useResource<Operation>(path, `${useRescue().board.version} ${tick}`);
  const past = useResource<Operation>(at === null ? null : `${path}?at=${new Date(at).toISOString()}`).value;
  const [lastPast, setLastPast] = useState<Operation>();
  useEffect(() => {
    if (past) setLastPast(past);
  }, [past]);
  const shown = at === null ? live.value : (past ?? lastPast ?? live.value);
  return { path, live, shown, points: usePoints(path, live.value?.points ?? 0, tick) };
}
