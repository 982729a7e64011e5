import { useEffect, useState } from "preact/hooks";
import { timeOf } from "../format";
import { Button } from "../parts/widgets";
import type { Operation } from "./types";

const steps = 60;

/** The time slider. `at` is null for the present. */
export function Replay(props: { operation: Operation; at: number | null; setAt: (at: number | null) => void }) {
  const { operation, at, setAt } = props;
  const [start, end] = [Math.floor(Date.parse(operation.openedAt) / 1000), Math.ceil(Date.parse(operation.at) / 1000)];
  const [isPlaying, setPlaying] = useState(false);
  const next = at === null ? null : at + (1000 * (end - start)) / steps;
  const isOver = next === null || next >= 1000 * end;
  useEffect(() => {
    if (!isPlaying) return;
    const timer = setTimeout(() => {
      setAt(isOver ? null : next);
      setPlaying(!isOver);
    }, 400);
    return () => clearTimeout(timer);
  }, [isPlaying, isOver, next, setAt]);
  const move = (to: number | null, plays = false) => {
    setAt(to);
    setPlaying(plays);
  };

  return (
    <section class={`panel replay ${at === null ? "" : "replaying"}`} aria-label="Replay">
      <Button onClick={() => move(at ?? 1000 * start, !isPlaying)}>{isPlaying ? "Pause" : "Replay"}</Button>
      <input
        type="range"
        aria-label="Time"
        aria-valuetext={timeOf(at ?? operation.at)}
        min={start}
        max={end}
        value={at === null ? end : at / 1000}
        onInput={({ currentTarget: { valueAsNumber } }) => move(valueAsNumber < end ? 1000 * valueAsNumber : null)}
      />
      <b>{at === null ? (operation.closedAt ? "The end" : "Live") : `As at ${timeOf(at)}`}</b>
      {at !== null && <Button onClick={() => move(null)}>Back to now</Button>}
    </section>
  );
}
