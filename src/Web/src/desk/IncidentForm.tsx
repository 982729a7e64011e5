import { useState } from "preact/hooks";
import { act, useResource } from "../api/client";
import type { CallDetail, Incident, IncidentType } from "../api/types";
import { timeOf } from "../format";
import { notify } from "../notices/Notices";
import { Button, Field, submitted } from "../parts/widgets";
import { useConsole } from "../psap/context";
import { hasRole } from "../psap/roles";
import type { Picking } from "./picking";
import { useNotes } from "./useNotes";

const addressFields = { HNO: "Number", RD: "Street", FLR: "Floor", UNIT: "Unit", A3: "Town" };

function Steps({ title, steps }: { title: string; steps?: string[] | null }) {
  return steps?.length ? (
    <>
      <h3>{title}</h3>
      <ol class="steps">
        {steps.map((step) => (
          <li key={step}>{step}</li>
        ))}
      </ol>
    </>
  ) : null;
}

function DiscrepancyForm({ callId }: { callId: string }) {
  const report = submitted(async (fields, form) => {
    if (await act("POST", `/calls/${callId}/discrepancies`, fields)) {
      form.reset();
      notify("The discrepancy has been reported.");
    }
  });
  return (
    <details>
      <summary>Report a discrepancy</summary>
      <form class="fields" onSubmit={report}>
        <Field name="What was wrong" wide>
          <select name="kind">
            <option value="address">The address or position</option>
            <option value="routing">The routing: it belongs to another PSAP</option>
          </select>
        </Field>
        <Field name="What it should be" wide>
          <input name="text" required maxLength={2000} />
        </Field>
        <button>Report</button>
      </form>
    </details>
  );
}

/** The call-taker's record of the incident: its type, where it really is, and their notes. */
export function IncidentForm({ detail, ask }: { detail: CallDetail; ask: (picking: Picking) => void }) {
  const { setup } = useConsole();
  const { call } = detail;
  const types = useResource<IncidentType[]>("/incident-types").value ?? [];

  // Changes to an ended call are not pushed, so the response to a change is shown until the next fetch.
  const [changed, setChanged] = useState<{ to: Incident; from: Incident }>();
  const incident = changed?.from === detail.incident ? changed.to : detail.incident;
  const change = async (what: object) => {
    const answer = await act<Incident>("PATCH", `/calls/${call.id}/incident`, what);
    if (answer) setChanged({ to: answer.value, from: detail.incident });
  };

  const ownId = `${call.id}-${setup.name}`;
  const notes = useNotes(call.id, incident.notes.find(({ id }) => id === ownId)?.text ?? "");
  const mayEdit =
    hasRole(setup, "supervisor") || detail.timeline.some(({ kind, party }) => kind === "joined" && party === setup.name);
  const type = types.find(({ code }) => code === incident.type);
  const corrected = incident.corrected ? incident.place : null;
  const handOver = async () => {
    // The latest notes may not be saved yet.
    if (notes.text) await act("PUT", `/calls/${call.id}/notes`, { text: notes.text });
    if (await act("POST", `/calls/${call.id}/rescue`)) notify("Search and rescue has the incident.");
  };
  const pickOnMap = () =>
    ask({
      prompt: "Click where the incident is.",
      done: ([latitude, longitude]) => change({ place: { latitude, longitude, civic: corrected?.civic } }),
    });

  return (
    <>
      <fieldset disabled={!mayEdit}>
        <Field name="Incident type">
          <select value={incident.type ?? ""} onChange={(event) => change({ type: event.currentTarget.value })}>
            <option value="">Not yet known</option>
            {incident.type && !type && <option value={incident.type}>{incident.type}</option>}
            {types.map(({ code, name }) => (
              <option key={code} value={code}>
                {name}
              </option>
            ))}
          </select>
        </Field>
        <Field name="Notes">
          <textarea
            class="notes"
            rows={4}
            maxLength={20_000}
            value={notes.text}
            onInput={(event) => notes.type(event.currentTarget.value)}
          />
        </Field>
        <p class={`save-state ${notes.status.startsWith("Not") ? "urgent" : "muted"}`} role="status">
          {mayEdit ? notes.status : "You can write here once you are on the call."}
        </p>
        {setup.rescue && (
          <Button onClick={handOver}>
            {detail.timeline.some(({ kind }) => kind === "rescue")
              ? "Update search and rescue"
              : "Hand to search and rescue"}
          </Button>
        )}
      </fieldset>
      {incident.notes
        .filter(({ id, text }) => id !== ownId && text)
        .map((note) => (
          <blockquote key={note.id}>
            <cite>
              {note.agency === setup.agency ? note.author : `${note.author} at ${note.agency}`}, {timeOf(note.writtenAt)}
            </cite>
            {note.text}
          </blockquote>
        ))}
      <Steps title="Ask" steps={type?.script} />
      <Steps title="Do" steps={type?.procedure} />
      {corrected && <p class="notice">The incident is at {corrected.address ?? corrected.text}.</p>}
      <fieldset disabled={!mayEdit}>
        <details>
          <summary>Correct the location</summary>
          <form
            class="fields"
            onSubmit={submitted((civic) =>
              change({ place: { civic, latitude: corrected?.latitude, longitude: corrected?.longitude } }),
            )}
          >
            {Object.entries(addressFields).map(([element, name]) => (
              <Field key={element} name={name}>
                <input name={element} defaultValue={corrected?.civic?.[element]} />
              </Field>
            ))}
            <div class="row wide">
              <button>Save address</button>
              <Button onClick={pickOnMap}>Pick on the map</Button>
              {corrected && <Button onClick={() => change({ place: {} })}>Undo</Button>}
            </div>
          </form>
        </details>
        <DiscrepancyForm callId={call.id} />
        <label class="check">
          <input
            type="checkbox"
            checked={incident.closed}
            onChange={(event) => change({ closed: event.currentTarget.checked })}
          />
          The incident is closed
        </label>
      </fieldset>
    </>
  );
}
