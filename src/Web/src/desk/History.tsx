import { useResource } from "../api/client";
import type { Call, CallDetail } from "../api/types";
import { dateOf, whereOf } from "../format";
import { Timeline } from "../parts/Timeline";
import { Badge, Loaded } from "../parts/widgets";

export function History({ detail, open }: { detail: CallDetail; open: (id: string) => void }) {
  const earlier = useResource<Call[]>(`/calls/${detail.call.id}/earlier`);
  return (
    <>
      <h3>Other calls from this caller</h3>
      <Loaded resource={earlier}>
        {(calls) =>
          calls.length === 0 ? (
            <p class="muted">None in the log.</p>
          ) : (
            calls.map((call) => (
              <button key={call.id} type="button" class="entry" onClick={() => open(call.id)}>
                <b>{dateOf(call.arrivedAt)}</b>
                <Badge word={call.outcome ?? call.state} />
                <span class="muted">{whereOf(call)}</span>
              </button>
            ))
          )
        }
      </Loaded>
      <Timeline detail={detail} />
    </>
  );
}
