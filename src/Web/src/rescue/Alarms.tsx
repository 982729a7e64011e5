import { useEffect, useState } from "preact/hooks";
import { act } from "../api/client";
import { timeOf } from "../format";
import { Button } from "../parts/widgets";
import { useRescue } from "./context";
import { placeOf } from "./words";

/** Beeps while it is on. A browser keeps a page silent until it has been clicked. */
function useSiren(isOn: boolean) {
  useEffect(() => {
    if (!isOn) return;
    const sound = new AudioContext();
    const timer = setInterval(() => {
      const tone = new OscillatorNode(sound, { frequency: 880 });
      void sound.resume();
      tone.connect(new GainNode(sound, { gain: 0.2 })).connect(sound.destination);
      tone.start();
      tone.stop(sound.currentTime + 0.4);
    }, 1000);
    return () => {
      clearInterval(timer);
      void sound.close();
    };
  }, [isOn]);
}

/** Calls for help, and operations that someone else has opened, on every page until they are seen to. */
export function Alarms({ viewing }: { viewing?: string }) {
  const { setup, board } = useRescue();
  const [seen, setSeen] = useState(() => board.operations.map(({ id }) => id));
  useEffect(() => void (viewing && setSeen((old) => [...old, viewing])), [viewing]);
  const fresh = board.operations.filter(({ id, from, closedAt }) => !seen.includes(id) && from !== setup.name && !closedAt);
  useSiren(board.alarms.length + fresh.length > 0);

  return (
    <>
      {board.alarms.map((alarm) => (
        <div key={alarm.id} class="alarm" role="alert">
          <b>HELP</b>
          <span>
            {alarm.by}
            {alarm.team && `, ${alarm.team}`}, at {timeOf(alarm.at)}, {alarm.spot ? placeOf(alarm.spot) : "with no position"}
            {alarm.text && `: ${alarm.text}`}
          </span>
          {viewing !== alarm.operation && <a href={`#operation/${alarm.operation}`}>Show</a>}
          <Button onClick={() => act("DELETE", `/operations/${alarm.operation}/alarms/${alarm.id}`)}>I am on it</Button>
        </div>
      ))}
      {fresh.map(({ id, name, from }) => (
        <a key={id} class="ringing-bar" href={`#operation/${id}`}>
          New from {from}: {name}. Open it.
        </a>
      ))}
    </>
  );
}
