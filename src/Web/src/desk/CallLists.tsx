import type { ComponentChildren } from "preact";
import { act } from "../api/client";
import type { Call } from "../api/types";
import { callerOf, label, whereOf } from "../format";
import { Age, Button, Empty, Panel, Timer } from "../parts/widgets";
import { useConsole } from "../psap/context";
import { usePlaceCall } from "./usePlaceCall";

/** NENA's first answering target, in seconds. */
export const answerTarget = 15;

export const isWaiting = (call: Call) =>
  ["emergency", "text"].includes(call.kind) && ["waiting", "ringing"].includes(call.state);

export const attendantsOf = (call: Call) =>
  call.parties
    .filter(({ role }) => role === "call-taker" || role === "responder")
    .map(({ name }) => name)
    .join(", ");

const callbackReasons: Record<string, string> = {
  overflow: "Turned away: queue full",
  unavailable: "Turned away: PSAP unavailable",
};

export function CallLists() {
  const { board, openCall } = useConsole();
  const { id: openId, open } = openCall;
  const placeCall = usePlaceCall();
  const waiting = board.calls.filter(isWaiting);
  const others = board.calls.filter((call) => !isWaiting(call));
  const entry = (call: Call, time: ComponentChildren, note: string) => (
    <button type="button" class="entry" aria-current={call.id === openId} onClick={() => open(call.id)}>
      <b>
        {callerOf(call)} {call.kind === "text" && <span class="tag">Text</span>}
      </b>
      {time}
      <span class={call.location || call.kind === "dialled" ? "muted" : "urgent"}>{whereOf(call)}</span>
      {note && <span class="muted">{note}</span>}
      {call.state === "active" && call.unanswered > 0 && <span class="urgent">{call.unanswered} unanswered</span>}
    </button>
  );

  return (
    <div class="lists">
      <Panel title="Queue" count={waiting.length}>
        {waiting.length === 0 && <Empty>Nobody is waiting.</Empty>}
        {waiting.map((call) => (
          <div key={call.id} class="item" data-call={call.id}>
            {entry(
              call,
              <Timer since={call.arrivedAt} urgentAfter={answerTarget} />,
              call.state === "ringing" ? `Ringing ${attendantsOf(call)}` : "",
            )}
          </div>
        ))}
      </Panel>
      <Panel title="To call back" count={board.callbacks.length}>
        {board.callbacks.length === 0 && <Empty>No caller has been lost.</Empty>}
        {board.callbacks.map(({ call, reason, addedAt, attempts }) => (
          <div key={call.id} class="item" data-call={call.id}>
            {entry(
              call,
              <span class="timer">
                <Age of={addedAt} />
              </span>,
              (callbackReasons[reason] ?? label(reason)) + (attempts ? `, tried ${attempts}×` : ""),
            )}
            <div class="row">
              <Button disabled={!call.canCallBack} onClick={() => placeCall(`/calls/${call.id}/callback`)}>
                Call back
              </Button>
              <Button
                tone="plain"
                onClick={() => {
                  if (confirm(`Take ${callerOf(call)} off the list without speaking to them?`))
                    void act("DELETE", `/callbacks/${call.id}`);
                }}
              >
                Strike off
              </Button>
            </div>
          </div>
        ))}
      </Panel>
      <Panel title="In progress" count={others.length}>
        {others.length === 0 && <Empty>No calls.</Empty>}
        {others.map((call) => (
          <div key={call.id} class="item" data-call={call.id}>
            {entry(
              call,
              <Timer since={call.answeredAt ?? call.arrivedAt} />,
              `${label(call.state)} · ${attendantsOf(call) || call.kind}`,
            )}
          </div>
        ))}
      </Panel>
    </div>
  );
}
