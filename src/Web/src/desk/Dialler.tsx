import { useId, useState } from "preact/hooks";
import { act } from "../api/client";
import { Button, submitted } from "../parts/widgets";
import { useConsole } from "../psap/context";
import { usePlaceCall } from "./usePlaceCall";

interface DialAction {
  name: string;
  path: string;
  more?: object;
  /** It places a call of its own, rather than adding to the open one. */
  isNewCall?: boolean;
}

/** Chooses whom to ring: anyone typed in, a colleague, or a speed dial. Enter and speed dials take the first action. */
export function Dialler({ actions }: { actions: [DialAction, ...DialAction[]] }) {
  const { setup, board } = useConsole();
  const [target, setTarget] = useState("");
  const list = useId();
  const placeCall = usePlaceCall();
  const dial = async ({ path, more, isNewCall }: DialAction, whom: string) => {
    const body = { target: whom, ...more };
    if (await (isNewCall ? placeCall(path, body) : act("POST", path, body))) setTarget("");
  };

  return (
    <form class="dialler" onSubmit={submitted(() => dial(actions[0], target))}>
      <input
        aria-label="Whom to ring"
        placeholder="Colleague, number or SIP address"
        list={list}
        value={target}
        onInput={(event) => setTarget(event.currentTarget.value)}
      />
      <datalist id={list}>
        {board.callTakers
          .filter(({ name, status }) => name !== setup.name && status !== "offline")
          .map(({ name, status }) => (
            <option key={name} value={name}>
              {status}
            </option>
          ))}
        {setup.speedDials.map((speedDial) => (
          <option key={speedDial.name} value={speedDial.target}>
            {speedDial.name}
          </option>
        ))}
      </datalist>
      <div class="row">
        {actions.map((action) => (
          <Button key={action.name} disabled={!target.trim()} onClick={() => dial(action, target)}>
            {action.name}
          </Button>
        ))}
      </div>
      {setup.speedDials.length > 0 && (
        <div class="row speed-dials" role="group" aria-label="Speed dials">
          {setup.speedDials.map((speedDial) => (
            <Button key={speedDial.name} title={speedDial.target} onClick={() => dial(actions[0], speedDial.target)}>
              {speedDial.name}
            </Button>
          ))}
        </div>
      )}
    </form>
  );
}
