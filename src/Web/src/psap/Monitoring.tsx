import { act } from "../api/client";
import type { Call } from "../api/types";
import { Button } from "../parts/widgets";
import { useConsole } from "./context";
import { ownParty } from "./ownCalls";

const modes = [
  { mode: "listen", role: "listener", name: "Listen", title: "Nobody hears you" },
  { mode: "whisper", role: "whisperer", name: "Whisper", title: "Only call-takers hear you" },
  { mode: "barge", role: "call-taker", name: "Barge in", title: "Everyone hears you" },
];

export function Monitoring({ call }: { call: Call }) {
  const me = ownParty(call, useConsole().setup);
  if (call.kind === "text") return !me && <Button onClick={() => act("POST", `/calls/${call.id}/answer`)}>Take over</Button>;
  return (
    <div class="row" role="group" aria-label="Monitor">
      {modes.map(({ mode, role, name, title }) => (
        <Button
          key={mode}
          title={title}
          pressed={me?.role === role}
          onClick={() => act("PUT", `/calls/${call.id}/monitor`, { mode })}
        >
          {name}
        </Button>
      ))}
    </div>
  );
}
