import { act } from "../api/client";
import type { Call, Party } from "../api/types";
import { label, phoneNumber } from "../format";
import { Button, Empty } from "../parts/widgets";
import { useConsole } from "../psap/context";
import { ownParty } from "../psap/ownCalls";
import { hasRole } from "../psap/roles";
import { Dialler } from "./Dialler";

function stateOf(party: Party): string {
  if (party.status < 200) return party.role === "caller" && party.status === 100 ? "waiting" : "ringing";
  return (
    [party.holding && "holding", party.muted && "muted", party.silent && "no audio"].filter(Boolean).join(", ") ||
    "connected"
  );
}

/** Who is on the call, and the way to add to them or hand it over. */
export function Parties({ call }: { call: Call }) {
  const { setup } = useConsole();
  const path = `/calls/${call.id}`;
  if (call.state === "ended") return <Empty>The call has ended.</Empty>;

  const isBarred = ownParty(call, setup)?.status !== 200 && !hasRole(setup, "supervisor");
  if (call.kind === "text") {
    return (
      <fieldset disabled={isBarred}>
        <Dialler
          actions={[
            { name: "Ring by voice", path: `${path}/parties` },
            { name: "Transfer", path: `${path}/transfer` },
          ]}
        />
        <p class="muted">A transfer gives a colleague or another PSAP the transcript, and new texts follow it.</p>
      </fieldset>
    );
  }

  return (
    <fieldset disabled={isBarred}>
      <Dialler
        actions={[
          { name: "Conference", path: `${path}/parties` },
          { name: "Transfer", path: `${path}/transfer` },
          { name: "Add as guest", path: `${path}/parties`, more: { guest: true } },
        ]}
      />
      <p class="muted">
        A transfer keeps you on the call until they answer. A guest, such as an interpreter, leaves when you do.
      </p>
      <h3>On the call</h3>
      <ul class="parties">
        {call.parties.map((party) => (
          <li key={party.id}>
            <span>
              <b>{phoneNumber(party.name)}</b>
              <span class="muted">
                {label(party.role)}, {stateOf(party)}
              </span>
            </span>
            {party.role !== "caller" && party.account !== setup.name && (
              <>
                <Button
                  pressed={party.muted}
                  onClick={() => act("PUT", `${path}/parties/${party.id}/mute`, { muted: !party.muted })}
                >
                  Mute
                </Button>
                <Button onClick={() => act("DELETE", `${path}/parties/${party.id}`)}>Drop</Button>
              </>
            )}
          </li>
        ))}
      </ul>
    </fieldset>
  );
}
