import { useResource } from "../api/client";
import type { CallDetail } from "../api/types";
import { Conversation, conversationOf } from "../desk/TextPane";
import { callerOf, dateOf, label } from "../format";
import { CallData } from "../parts/CallData";
import { Timeline } from "../parts/Timeline";
import { Button, Loaded } from "../parts/widgets";

function Recordings({ detail: { call, recordings } }: { detail: CallDetail }) {
  const url = `/api/calls/${call.id}/recording`;
  if (recordings.length === 0 && call.state === "ended") return <p class="muted">Nothing was recorded.</p>;
  return (
    <>
      {/* Nothing is fetched before Play is pressed, because each fetch is logged as a playback. */}
      {call.kind !== "text" && <audio aria-label="Recording" controls preload="none" src={url} />}
      {recordings.map(({ file, kind, bytes, sha256 }) => (
        <p key={file} class="muted digest">
          <a href={`${url}?file=${encodeURIComponent(file)}`} download={file.split("/").at(-1)}>
            {label(kind)}, {Math.ceil(bytes / 1000).toLocaleString()} kB
          </a>{" "}
          SHA-256 {sha256}
        </p>
      ))}
    </>
  );
}

/** The whole record of one call. */
export function LoggedCall({ id, close }: { id: string; close: () => void }) {
  return (
    <section class="panel record" aria-label="Call record">
      <Loaded resource={useResource<CallDetail>(`/calls/${id}`)}>
        {(detail) => {
          const { call, incident } = detail;
          const facts = {
            Arrived: dateOf(call.arrivedAt),
            Name: call.callerName,
            Location: call.location?.place.text,
            Doubts: call.doubts.join(". "),
            Incident: [incident.type && label(incident.type), incident.corrected && incident.place?.text]
              .filter(Boolean)
              .join(" at "),
            "Call identifier": call.callId,
            "Incident identifier": call.incidentId,
          };
          return (
            <>
              <div class="who">
                <h2>{callerOf(call)}</h2>
                <span class="state">
                  <Button tone="plain" onClick={close}>
                    Close
                  </Button>
                </span>
              </div>
              <dl class="facts">
                {Object.entries(facts)
                  .filter(([, value]) => value)
                  .map(([name, value]) => (
                    <div key={name}>
                      <dt>{name}</dt>
                      <dd>{value}</dd>
                    </div>
                  ))}
              </dl>
              <h3>Recording</h3>
              <Recordings detail={detail} />
              {incident.notes.length > 0 && <h3>Notes</h3>}
              {incident.notes.map((note) => (
                <blockquote key={note.id}>
                  <cite>{note.author}</cite>
                  {note.text}
                </blockquote>
              ))}
              {conversationOf(detail).length > 0 && <h3>Transcript</h3>}
              <Conversation detail={detail} />
              <Timeline detail={detail} />
              <CallData blocks={detail.data} />
            </>
          );
        }}
      </Loaded>
    </section>
  );
}
