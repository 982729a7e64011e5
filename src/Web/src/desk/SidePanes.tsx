import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { CallDetail } from "../api/types";
import { CallData } from "../parts/CallData";
import { Empty } from "../parts/widgets";
import { History } from "./History";
import { IncidentForm } from "./IncidentForm";
import { Parties } from "./Parties";
import type { Picking } from "./picking";
import { conversationOf, TextPane } from "./TextPane";

const shortcuts = { Incident: "N", Text: "X", Transfer: "T", Data: "I", History: "Y" };
type Tab = keyof typeof shortcuts;
const tabs = Object.keys(shortcuts) as Tab[];

interface Props {
  detail: CallDetail;
  ask: (picking: Picking) => void;
  open: (id: string) => void;
}

export function SidePanes({ detail, ask, open }: Props) {
  const caller = detail.call.parties.find(({ role }) => role === "caller");
  const takesText = caller?.media.includes("text") ?? false;
  const [tab, setTab] = useState<Tab>(takesText ? "Text" : "Incident");
  const [choices, setChoices] = useState(0);
  const pane = useRef<HTMLElement>(null);
  const counts: Partial<Record<Tab, number>> = { Text: conversationOf(detail).length, Data: detail.data.length };

  // Choosing a tab focuses its input. Opening a call does not, or it could take keystrokes meant for another call.
  useLayoutEffect(() => {
    if (choices > 0)
      pane.current
        ?.querySelector<HTMLElement>(".pane:not([hidden]) :is(textarea.notes, .dialler input, .composer input)")
        ?.focus();
  }, [choices]);
  const choose = (chosen: Tab) => {
    setTab(chosen);
    setChoices(choices + 1);
  };

  // Every pane stays mounted, so that nothing half typed is lost by looking at another.
  const panes = {
    Incident: <IncidentForm detail={detail} ask={ask} />,
    Text: <TextPane detail={detail} canSend={takesText} />,
    Transfer: <Parties call={detail.call} />,
    Data:
      detail.data.length > 0 ? (
        <CallData blocks={detail.data} />
      ) : (
        <Empty>No crash or other data came with this call.</Empty>
      ),
    History: <History detail={detail} open={open} />,
  };
  return (
    <section class="panel side" aria-label="Call details" ref={pane}>
      <div class="tabs" role="tablist" data-call={detail.call.id}>
        {tabs.map((name) => (
          <button
            key={name}
            type="button"
            role="tab"
            aria-selected={name === tab}
            aria-keyshortcuts={`Alt+${shortcuts[name]}`}
            title={`Alt+${shortcuts[name]}`}
            onClick={() => choose(name)}
          >
            {name} {counts[name] ? <span class="count">{counts[name]}</span> : null}
          </button>
        ))}
      </div>
      {tabs.map((name) => (
        <div key={name} class="pane" role="tabpanel" aria-label={name} tabIndex={0} hidden={name !== tab}>
          {panes[name]}
        </div>
      ))}
    </section>
  );
}
