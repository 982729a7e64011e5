import { useState } from "preact/hooks";
import { act } from "../api/client";
import { Button, Panel } from "../parts/widgets";
import { useConsole } from "../psap/context";

/** Shown to everyone while calls are diverted, so that they know why the queue is empty. */
export function DiversionBar() {
  const { to, by } = useConsole().board.diversion;
  return to === null ? null : (
    <p class="cut-off" role="alert">
      New calls and texts are going to {to}, by order of {by}.
    </p>
  );
}

export function Diversion() {
  const { to, neighbours } = useConsole().board.diversion;
  const [chosen, choose] = useState<string | null>(null);
  if (neighbours.length === 0) return null;
  const divert = async () => {
    if (await act("PUT", "/diversion", { to: chosen })) choose(null);
  };

  return (
    <Panel title="Diversion">
      <div class="row padded">
        {to !== null ? (
          <Button tone="go" onClick={() => act("DELETE", "/diversion")}>
            Take calls again
          </Button>
        ) : chosen === null ? (
          neighbours.map((name) => (
            <Button key={name} onClick={() => choose(name)}>
              Divert to {name}
            </Button>
          ))
        ) : (
          <>
            <span>Send all new calls and texts to {chosen}? Those already here stay.</span>
            <Button tone="stop" onClick={divert}>
              Divert now
            </Button>
            <Button onClick={() => choose(null)}>Cancel</Button>
          </>
        )}
      </div>
    </Panel>
  );
}
