import { useEffect, useState } from "preact/hooks";
import { useResource } from "../api/client";
import type { CallDetail, LatLon } from "../api/types";
import { CallMap } from "../map/CallMap";
import { Button } from "../parts/widgets";
import { useConsole } from "../psap/context";
import { ownCalls } from "../psap/ownCalls";
import { Actions } from "./Actions";
import { CallCard } from "./CallCard";
import { CallLists } from "./CallLists";
import { Idle } from "./Idle";
import type { Picking } from "./picking";
import { Practice } from "./Practice";
import { SidePanes } from "./SidePanes";

/** The call-taker's page: the lists on the left, one call in the middle, its forms on the right. */
export function Desk() {
  const { setup, board, openCall } = useConsole();
  const { id: openId, open } = openCall;
  const own = ownCalls(board.calls, setup);
  const [picking, setPicking] = useState<Picking | null>(null);
  useEffect(() => setPicking(null), [openId]);

  const live = board.calls.find(({ id }) => id === openId);
  const loaded = useResource<CallDetail>(openId && `/calls/${openId}`, live?.version ?? board).value;

  // Prefer the board, which is pushed and so is more recent. It has enough to show who is calling and from where.
  const call = live ?? loaded?.call;
  const detail = loaded && call && { ...loaded, call };
  const pick = (position: LatLon) => {
    picking?.done(position);
    setPicking(null);
  };

  return (
    <main class={`desk ${call ? "" : "idle"}`}>
      <CallLists />
      <div class="stage">
        {call ? (
          <section key={call.id} class="panel call" aria-label="Open call" data-call={call.id}>
            <CallCard call={call} detail={detail} close={own.includes(call) ? undefined : () => open(own[0]?.id ?? null)} />
            <Actions call={call} />
          </section>
        ) : (
          <Idle />
        )}
        <CallMap detail={detail} onPick={picking ? pick : undefined}>
          {picking ? (
            <>
              <b role="status">{picking.prompt}</b>
              <Button onClick={() => setPicking(null)}>Cancel</Button>
            </>
          ) : (
            setup.practiceCalls && own.every(({ kind }) => kind === "text") && <Practice ask={setPicking} />
          )}
        </CallMap>
      </div>
      {detail ? (
        <SidePanes key={detail.call.id} detail={detail} ask={setPicking} open={open} />
      ) : (
        call && <div class="panel" />
      )}
    </main>
  );
}
