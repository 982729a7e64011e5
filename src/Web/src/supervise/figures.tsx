import type { ComponentChildren } from "preact";
import type { Period } from "../api/types";
import { percent } from "../format";

/** NENA's answering standard: these shares of all emergency calls, within 15 and within 20 seconds. */
export const targets = { within15: 0.9, within20: 0.95 };

export function totalOf(periods: Period[]): Omit<Period, "start"> {
  const sum = (field: "calls" | "abandoned" | "within15" | "within20") =>
    periods.reduce((total, period) => total + period[field], 0);
  return { calls: sum("calls"), abandoned: sum("abandoned"), within15: sum("within15"), within20: sum("within20") };
}

export function Tile({
  name,
  note,
  isBad,
  children,
}: {
  name: string;
  note?: string;
  isBad?: boolean;
  children: ComponentChildren;
}) {
  return (
    <div class={`panel tile ${isBad ? "bad" : ""}`}>
      <dt>{name}</dt>
      <dd>
        <b>{children}</b>
        <span>{note}</span>
      </dd>
    </div>
  );
}

export function TargetTile({ periods, field }: { periods: Period[]; field: keyof typeof targets }) {
  const total = totalOf(periods);
  const isBad = total[field] < targets[field] * total.calls;
  return (
    <Tile
      name={`Answered in ${field.slice(-2)} s`}
      isBad={isBad}
      note={`${isBad ? "Below the target of" : "Target"} ${targets[field] * 100}%`}
    >
      {percent(total[field], total.calls)}
    </Tile>
  );
}
