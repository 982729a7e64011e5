import { useState } from "preact/hooks";
import { act, useResource } from "../api/client";
import type { Call, Responder, Setup } from "../api/types";
import { Button } from "../parts/widgets";
import { useConsole } from "../psap/context";
import { Monitoring } from "../psap/Monitoring";
import { ownParty } from "../psap/ownCalls";
import { hasRole } from "../psap/roles";
import { usePlaceCall } from "./usePlaceCall";

const replaySeconds = 15;
const responderNames = { police: "Police", fire: "Fire", ems: "EMS" };

export function canAnswer(call: Call, setup: Setup): boolean {
  const me = ownParty(call, setup);
  return me ? me.status !== 200 : call.state === "waiting" || (call.kind === "text" && call.state === "ringing");
}

/** One click each for the services of the incident's place. */
function Responders({ call }: { call: Call }) {
  const { board } = useConsole();
  const place = board.incidents.find(({ id }) => id === call.incidentId)?.place ?? call.location?.place;
  const found = useResource<Responder[]>(`/calls/${call.id}/responders`, place?.text).value;
  return (
    <div class="row responders" role="group" aria-label="Add a responder">
      {(["police", "fire", "ems"] as const).map((kind, index) => {
        const responder = found?.find((one) => one.kind === kind);
        return (
          <Button
            key={kind}
            shortcut={`${index + 1}`}
            disabled={responder?.name === null}
            title={responder?.name ?? responder?.fault ?? undefined}
            onClick={() => act("POST", `/calls/${call.id}/parties`, { target: kind })}
          >
            {responderNames[kind]}
          </Button>
        );
      })}
    </div>
  );
}

/** The buttons that make sense for a call just now, the likeliest first. */
export function Actions({ call }: { call: Call }) {
  const { setup } = useConsole();
  const placeCall = usePlaceCall();
  const [replay, setReplay] = useState<number | null>(null);
  const path = `/calls/${call.id}`;
  const me = ownParty(call, setup);
  const isOn = me?.status === 200;
  const isAttending = isOn && me.role === "call-taker";
  const isSupervisor = hasRole(setup, "supervisor");
  const isVoice = call.kind !== "text";

  return (
    <div class="actions">
      {canAnswer(call, setup) && (
        <Button tone="go" shortcut="A" onClick={() => act("POST", `${path}/answer`)}>
          Answer
        </Button>
      )}
      {isAttending && isVoice && (
        <>
          <Button
            shortcut="H"
            pressed={call.state === "held"}
            onClick={() => act("PUT", `${path}/hold`, { held: call.state !== "held" })}
          >
            Hold
          </Button>
          <Button
            shortcut="M"
            pressed={me.muted}
            onClick={() => act("PUT", `${path}/parties/${me.id}/mute`, { muted: !me.muted })}
          >
            Mute
          </Button>
        </>
      )}
      {isAttending && <Responders call={call} />}
      {(call.state === "ended" || (isOn && !isVoice)) && call.canCallBack && (
        <Button tone={isOn ? undefined : "main"} shortcut="B" onClick={() => placeCall(`${path}/callback`)}>
          Call back
        </Button>
      )}
      {isSupervisor && !isAttending && ["active", "held"].includes(call.state) && <Monitoring call={call} />}
      {isVoice && (isOn || (isSupervisor && !me) || call.answeredBy === setup.name) && (
        <Button
          shortcut="P"
          pressed={replay !== null}
          title={`The last ${replaySeconds} seconds`}
          onClick={() => setReplay(replay === null ? Date.now() : null)}
        >
          Replay
        </Button>
      )}
      {isOn && (
        <Button tone="stop" shortcut="R" onClick={() => act("POST", `${path}/release?version=${call.version}`)}>
          Release
        </Button>
      )}
      {replay !== null && (
        <audio
          aria-label="Replay"
          controls
          autoplay
          src={`/api${path}/recording?at=${replay}`}
          onLoadedMetadata={({ currentTarget: player }) =>
            (player.currentTime = Math.max(0, player.duration - replaySeconds))
          }
        />
      )}
    </div>
  );
}
