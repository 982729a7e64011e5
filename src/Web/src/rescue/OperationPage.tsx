import { useState } from "preact/hooks";
import { Empty } from "../parts/widgets";
import { CallOut } from "./CallOut";
import type { MapRequest } from "./context";
import { Log } from "./Log";
import { Messages } from "./Messages";
import { Plan } from "./Plan";
import { Replay } from "./Replay";
import { SearchMap } from "./SearchMap";
import { SubjectPane } from "./SubjectPane";
import { Teams } from "./Teams";
import { useOperation } from "./useOperation";
import { Warnings } from "./Warnings";

const panes = { Details: SubjectPane, "Call-out": CallOut, Teams, Plan, Messages, Log };

type Tab = keyof typeof panes;

export function OperationPage({ id }: { id: string }) {
  const [at, setAt] = useState<number | null>(null);
  const [tab, setTab] = useState<Tab>("Details");
  const [mapRequest, setMapRequest] = useState<MapRequest | null>(null);
  const { path, live, shown, points } = useOperation(id, at);
  if (!live.value || !shown) return <main class="page">{<Empty>{live.error ?? "Loading…"}</Empty>}</main>;

  const Pane = panes[tab];
  return (
    <main class="operation">
      <div class="stage">
        <Warnings operation={shown} />
        <SearchMap operation={shown} points={points} until={at} mapRequest={mapRequest} done={() => setMapRequest(null)} />
        <Replay operation={live.value} at={at} setAt={setAt} />
      </div>
      <section class="panel side" aria-label="Operation">
        <div class="tabs" role="tablist">
          {(Object.keys(panes) as Tab[]).map((name) => (
            <button key={name} type="button" role="tab" aria-selected={name === tab} onClick={() => setTab(name)}>
              {name}
            </button>
          ))}
        </div>
        <div class="pane" role="tabpanel" aria-label={tab} tabIndex={0}>
          <fieldset disabled={at !== null}>
            <Pane operation={shown} path={path} ask={setMapRequest} />
          </fieldset>
        </div>
      </section>
    </main>
  );
}
