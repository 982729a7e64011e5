import type { CallDetail, TimelineEntry } from "../api/types";
import { label, phoneNumber, timeOf } from "../format";

const endings: Record<string, string> = { "remote-bye": "hung up", local: "was released", lost: "was lost" };

export const noAudioWith = ({ party, text }: Pick<TimelineEntry, "party" | "text">) =>
  `No audio with ${party ? phoneNumber(party) : "the caller"}: ${(text ?? "").replace(/\.$/, "")}`;

function sentenceOf({ kind, party, text }: TimelineEntry): string {
  const who = phoneNumber(party ?? "");
  const sentences: Record<string, string> = {
    arrived: `${label(text ?? "")} call, ${who}`,
    invited: `Ringing ${who}`,
    joined: `${who} joined as ${text}`,
    left: `${who} ${endings[text ?? ""] ?? "left"}`,
    "not-connected": `${who} did not connect (${text})`,
    held: `${who} put the caller on hold`,
    resumed: `${who} took the caller off hold`,
    asked: `The IVR asked: ${text}`,
    replied: `The caller answered: ${text}`,
    listening: "The IVR listened for a spoken answer",
    key: `The caller pressed ${text}`,
    text: `${who}: ${text}`,
    played: `${who} played the recording (${text})`,
    picture: `${who} sent a picture`,
    attachment: `${who} sent a file`,
    undelivered: `Not delivered: ${text}`,
    returned: `Back in the queue: ${text}`,
    transferring: `${who} began a transfer to ${text}`,
    rescue: `${who} handed the incident to search and rescue`,
    "rescue-failed": `Search and rescue did not get the incident: ${text}`,
    "session-ended": `The session with ${who} ended`,
    "turned-away": `The PSAP could not take the call: ${text}`,
    "taken-elsewhere": `Another PSAP answered, so no callback is owed (word from ${text})`,
    "not-briefed": `${who} was not sent the caller's number or location. ${text}`,
    "recording-gap": `Missing from the recording: ${text}`,
    "no-audio": noAudioWith({ party, text }),
    "media-lost": `Audio from ${who} stopped`,
    "media-restored": `Audio from ${who} came back`,
    ended: `Ended: ${label(text ?? "").toLowerCase()}`,
  };
  return sentences[kind] ?? `${label(kind)}${party ? `, ${who}` : ""}${text ? `: ${text}` : ""}`;
}

/** How the call came here, and all that has happened in it. */
export function Timeline({ detail }: { detail: CallDetail }) {
  return (
    <>
      <h3>Routing</h3>
      {detail.routing.length === 0 && <p class="muted">No gateway or ESRP gave a reason.</p>}
      <ol class="plain-list">
        {detail.routing.map((hop, index) => (
          <li key={index}>
            {label(hop.reason.slice(0, 1)) + hop.reason.slice(1)} <span class="muted">→ {hop.nextHop}</span>
          </li>
        ))}
      </ol>
      <h3>Timeline</h3>
      <ol class="timeline">
        {detail.timeline.map((entry, index) => (
          <li key={index}>
            <time>{timeOf(entry.at)}</time> <span>{sentenceOf(entry)}</span>
          </li>
        ))}
      </ol>
    </>
  );
}
