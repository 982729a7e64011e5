import { act } from "../api/client";
import { notify } from "../notices/Notices";
import { Button, Field, submitted } from "../parts/widgets";
import type { PaneProps } from "./context";
import type { Subject } from "./types";
import { placeOf, readSpot } from "./values";

/** A time in the format of a datetime-local input. */
function localTime(time: string): string {
  const date = new Date(time);
  return new Date(date.getTime() - 60_000 * date.getTimezoneOffset()).toISOString().slice(0, 16);
}

/** Who is missing and where they were last, and the end of the operation. */
export function SubjectPane({ operation, path, ask }: PaneProps) {
  const { name, summary, subject, closedAt } = operation;
  const place = subject.lastKnown ? placeOf(subject.lastKnown) : "";
  const byHand = { basis: "set by the coordinator", uncertaintyMetres: 0 };
  const revise = (change: Partial<Subject>, words = { name, summary }) =>
    act("PUT", path, { ...words, subject: { ...subject, ...change } });
  const save = submitted(async (fields) => {
    const lastKnown = readSpot(fields.place!);
    if (fields.place!.trim() && !lastKnown) return notify("Give the position as latitude, longitude in degrees.", "error");
    const change = {
      seenAt: fields.seenAt ? new Date(fields.seenAt).toISOString() : null,
      speedKmh: Number(fields.speed),
      medianMetres: Number(fields.median),
      ...(fields.place === place ? {} : { lastKnown, ...byHand }),
    };
    if (await revise(change, { name: fields.name!, summary: fields.summary! })) notify("Saved.");
  });

  return (
    <>
      <form key={JSON.stringify([name, summary, subject])} class="fields" onSubmit={save}>
        <Field name="Name" wide>
          <input name="name" required maxLength={100} defaultValue={name} />
        </Field>
        <Field name="Summary, which searchers see" wide>
          <textarea name="summary" rows={4} defaultValue={summary} />
        </Field>
        <Field name="Last known position">
          <input name="place" placeholder="43.1566, -77.6088" defaultValue={place} />
        </Field>
        <Field name="Last seen">
          <input name="seenAt" type="datetime-local" defaultValue={subject.seenAt ? localTime(subject.seenAt) : ""} />
        </Field>
        {subject.basis && (
          <p class="notice wide">
            Position: {subject.basis}
            {subject.uncertaintyMetres > 0 && `, ±${subject.uncertaintyMetres}\u00a0m`}
          </p>
        )}
        <Field name="Top speed, km/h">
          <input name="speed" type="number" min={0} step="any" required defaultValue={`${subject.speedKmh}`} />
        </Field>
        <Field name="Half are found within, m">
          <input name="median" type="number" min={10} required defaultValue={`${subject.medianMetres}`} />
        </Field>
        <div class="row wide">
          <button class="main" disabled={closedAt !== null}>
            Save
          </button>
          <Button
            disabled={closedAt !== null}
            onClick={() =>
              ask({ prompt: "Click the last known position.", point: (lastKnown) => revise({ lastKnown, ...byHand }) })
            }
          >
            Pick on the map
          </Button>
        </div>
      </form>
      <h3>End</h3>
      {closedAt ? (
        <p class="row">
          {operation.outcome} <Button onClick={() => act("POST", `${path}/reopen`)}>Reopen</Button>
        </p>
      ) : (
        <form class="row filters" onSubmit={submitted((fields) => act("POST", `${path}/close`, fields))}>
          <Field name="Outcome" wide>
            <input name="text" required placeholder="Found safe" />
          </Field>
          <button class="stop">Stand down and close</button>
        </form>
      )}
    </>
  );
}
