import { act } from "../api/client";
import { timeOf } from "../format";
import { Button, Field, submitted } from "../parts/widgets";
import type { PaneProps } from "./context";
import type { LogLine } from "./types";
import { placeOf } from "./values";

/** What a line says, with its position and photo, and when it came if that was much later. */
export function LineText({ line, path }: { line: LogLine; path: string }) {
  const photo = `/api${path}/photos/${line.id}`;
  return (
    <>
      <p class={`said ${line.type === "Help" ? "urgent" : ""}`}>{line.text}</p>
      {line.spot && <p class="muted">{placeOf(line.spot)}</p>}
      {Date.parse(line.receivedAt) - Date.parse(line.at) > 60_000 && (
        <p class="muted">Received at {timeOf(line.receivedAt)}</p>
      )}
      {line.hasPhoto && (
        <a href={photo} target="_blank" rel="noreferrer">
          <img class="photo" src={photo} alt={`Sent by ${line.by}`} />
        </a>
      )}
    </>
  );
}

export function Log({ operation, path }: PaneProps) {
  const note = submitted(async (fields, form) => {
    if (await act("POST", `${path}/notes`, fields)) form.reset();
  });
  const mayBeClue = ({ id, type, spot }: LogLine) =>
    spot !== null && type !== "Help" && !operation.closedAt && !operation.markers.some((marker) => marker.id === id);
  const asClue = ({ id, text, spot }: LogLine) =>
    act("POST", `${path}/markers`, { id, name: Array.from(text).slice(0, 40).join(""), at: spot, kind: "clue" });

  return (
    <>
      <form class="row filters" onSubmit={note}>
        <Field name="Note" wide>
          <input name="text" required autocomplete="off" />
        </Field>
        <button>Add to the log</button>
      </form>
      <ol class="cards">
        {operation.log.toReversed().map((line) => (
          <li key={line.id}>
            <p class="muted">{[timeOf(line.at), line.type, line.team, line.by].filter(Boolean).join(" · ")}</p>
            <LineText line={line} path={path} />
            {mayBeClue(line) && (
              <div>
                <Button onClick={() => asClue(line)}>Count it as a clue</Button>
              </div>
            )}
          </li>
        ))}
      </ol>
    </>
  );
}
