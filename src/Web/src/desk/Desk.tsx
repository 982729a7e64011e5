import { useEffect, useState } from "preact/hooks";
import { useResource } from "../api/client";
import type { CallDetail, LatLon } from "../api/types";
import { CallMap } from "../map/CallMap";
import { Button } from "../parts/widgets";
import { ownParty, useConsole } from "../shell/context";
import { Actions } from "./Actions";
import { CallCard } from "./CallCard";
import { CallLists } from "./CallLists";
import { Idle } from "./Idle";
import { Practice } from "./Practice";
import { SidePanes } from "./SidePanes";

const key = "ng911-open-call";

/** A request for a click on the map. */
export interface Picking {
  prompt: string;
  done(position: LatLon): void;
}

/** The call-taker's page: the lists on the left, one call in the middle, its paperwork on the right. */
export function Desk() {
  const { setup, board } = useConsole();
  const own = board.calls.filter((call) => ownParty(call, setup));
  const ownCallId = own.findLast(({ kind }) => kind !== "text")?.id;
  const ownId = ownCallId ?? own.at(-1)?.id;
  const ownIds = own.map(({ id }) => id).join(" ");
  const [openId, setOpenId] = useState(() => ownId ?? (sessionStorage.getItem(key) || null));
  const [picking, setPicking] = useState<Picking | null>(null);

  // A call of one's own opens by itself, and stays open after it ends so that the notes can be finished.
  // A text does not push aside another in which the call-taker may be typing.
  useEffect(() => setOpenId((open) => ownCallId ?? open), [ownCallId]);
  useEffect(() => setOpenId((open) => (open && ownIds.includes(open) ? open : (ownId ?? open))), [ownIds, ownId]);
  useEffect(() => {
    sessionStorage.setItem(key, openId ?? "");
    setPicking(null);
  }, [openId]);

  const live = board.calls.find(({ id }) => id === openId);
  const loaded = useResource<CallDetail>(openId && `/calls/${openId}`, live?.version ?? board).value;

  // The board is pushed and so is the fresher; it alone is enough to show who is calling and from where.
  const call = live ?? loaded?.call;
  const detail = loaded && call && { ...loaded, call };
  const pick = (position: LatLon) => {
    picking?.done(position);
    setPicking(null);
  };

  return (
    <main class={`desk ${call ? "" : "idle"}`}>
      <CallLists openId={openId} open={setOpenId} />
      <div class="stage">
        {call ? (
          <section class="panel call" aria-label="Open call">
            <CallCard
              call={call}
              detail={detail}
              close={ownIds.includes(call.id) ? undefined : () => setOpenId(ownId ?? null)}
            />
            <Actions key={call.id} call={call} />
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
            setup.practiceCalls && ownCallId === undefined && <Practice ask={setPicking} />
          )}
        </CallMap>
      </div>
      {detail ? (
        <SidePanes key={detail.call.id} detail={detail} ask={setPicking} open={setOpenId} />
      ) : (
        call && <div class="panel" />
      )}
    </main>
  );
}
