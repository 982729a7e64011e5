import { act, useResource } from "../api/client";
import type { Call, CallDetail, Fix, NearestAddress } from "../api/types";
import { callerOf, coordinatesOf, label, languageName, streetOf } from "../format";
import { notify } from "../notices/Notices";
import { noAudioWith } from "../parts/Timeline";
import { Age, Badge, Button, Timer } from "../parts/widgets";

const sources: Record<Fix["source"], string> = {
  call: "came with the call",
  update: "updated by the caller",
  rebid: "from a rebid",
  "earlier-call": "from the earlier call",
};

const indoorParts: [element: string, prefix: string][] = [
  ["BLD", "Building "],
  ["UNIT", "Unit "],
  ["ROOM", "Room "],
  ["LMK", ""],
  ["LOC", ""],
  ["NAM", ""],
];

function certaintyOf({ place }: Fix): string {
  if (place.latitude === null) return "Address only";
  if (place.uncertaintyMetres === null) return "Accuracy not stated";
  const confidence = place.confidence === null ? "" : `, ${place.confidence}% confidence`;
  return `Within ${Math.ceil(place.uncertaintyMetres).toLocaleString()} m${confidence}`;
}

/** Whether a doubt means that the place shown, or this PSAP, may be plain wrong rather than merely imprecise. */
const isGrave = (call: Call, detail?: CallDetail) =>
  call.location === null ||
  call.location.place.method?.toLowerCase() === "default" ||
  detail?.routing.some(({ basis }) => ["default", "diverted", "policy", "last-resort"].includes(basis));

/** Why there can be no audio, for each party that is still on the call and has not been heard since. */
function audioFaultsOf(call: Call, detail?: CallDetail): string[] {
  const lines = detail?.timeline.filter(({ kind }) => kind === "no-audio" || kind === "media-restored") ?? [];
  return call.parties.flatMap(({ name, role }) => {
    const latest = lines.findLast(({ party }) => (party === null ? role === "caller" : party === name));
    return latest?.kind === "no-audio" ? [noAudioWith(latest)] : [];
  });
}

function Whereabouts({ id, fix, rebid }: { id: string; fix: Fix; rebid?: () => void }) {
  const { place } = fix;
  const [street, coordinates, floor] = [streetOf(place), coordinatesOf(place), place.civic?.FLR];
  const isEstimate = /inertial$/i.test(place.method ?? "");
  // Each fix has its own URL, so that an earlier fix's nearest address is never shown beside it.
  const nearest = useResource<NearestAddress | undefined>(
    street || !coordinates ? null : `/calls/${id}/nearest-address?for=${encodeURIComponent(fix.receivedAt)}`,
  ).value;
  const indoors = indoorParts.flatMap(([element, prefix]) =>
    place.civic?.[element] ? [prefix + place.civic[element]] : [],
  );
  const facts = [
    street ? coordinates : place.address,
    place.altitude === null ? null : `altitude ${Math.round(place.altitude)} m`,
  ];
  return (
    <div class="where">
      <p class="place" title={place.text}>
        <b>{street ?? coordinates ?? place.text}</b>
        {floor && <span class="floor">{isEstimate ? `Floor ${floor} (estimate)` : `Floor ${floor}`}</span>}
        {nearest && (
          <span>
            Nearest address: {streetOf(nearest.place)} ({nearest.metres} m away)
          </span>
        )}
        {street && indoors.length > 0 && <span>{indoors.join(" · ")}</span>}
      </p>
      <p class="certainty">
        <b>{certaintyOf(fix)}</b>
        <span class="muted">
          {[...facts, place.method ?? "method not stated", sources[fix.source]].filter(Boolean).join(" · ")} ·{" "}
          {place.foundAt ? "measured" : "received"} <Age of={place.foundAt ?? fix.receivedAt} />
        </span>
        {rebid && (
          <Button shortcut="L" onClick={rebid}>
            Rebid
          </Button>
        )}
      </p>
    </div>
  );
}

/** Who is calling, from where, and how certain that is. */
export function CallCard({ call, detail, close }: { call: Call; detail?: CallDetail; close?: () => void }) {
  const urgent =
    detail?.data.flatMap(({ fields }) => fields.filter((field) => field.isUrgent).map((field) => field.label)) ?? [];
  const media = call.parties.find(({ role }) => role === "caller")?.media.filter((kind) => kind !== "audio") ?? [];
  const doubts = [
    ...call.doubts,
    ...call.parties.filter(({ silent }) => silent).map(({ name }) => `No audio is coming from ${name}`),
  ];
  const rebid = detail?.canRebid
    ? async () => {
        if (await act("POST", `/calls/${call.id}/rebid`)) notify("The location is up to date.");
      }
    : undefined;
  const facts = [
    ["emergency", "text"].includes(call.kind) ? null : label(call.kind),
    call.kind === "dialled" ? null : call.callerName,
    call.kind === "emergency" && detail ? (detail.classOfService ?? "Class of service not stated") : null,
    call.service.includes("sos.") ? `Asked for ${call.service.split(".").at(-1)}` : null,
  ];

  return (
    <>
      <div class="who">
        <h2>{callerOf(call)}</h2>
        <span class="muted">{facts.filter(Boolean).join(" · ")}</span>
        {[...call.languages.slice(0, 2).map(languageName), ...media.map(label)].map((tag) => (
          <span key={tag} class="tag">
            {tag}
          </span>
        ))}
        <span class="state">
          <Badge word={call.outcome ?? call.state} />
          {call.state !== "ended" && <Timer since={call.answeredAt ?? call.arrivedAt} />}
          {close && (
            <Button tone="plain" onClick={close}>
              Close
            </Button>
          )}
        </span>
      </div>
      {call.location && <Whereabouts id={call.id} fix={call.location} rebid={rebid} />}
      {urgent.length > 0 && <p class="notice grave">{[...new Set(urgent)].join(" · ")}</p>}
      {audioFaultsOf(call, detail).map((fault) => (
        <p key={fault} class="notice grave" role="alert">
          {fault}.
        </p>
      ))}
      {doubts.length > 0 && (
        <div class={`notice ${isGrave(call, detail) ? "grave" : ""}`} role="alert">
          {call.location === null && <b class="headline">No location</b>}
          {doubts.map((doubt) => (
            <p key={doubt}>{doubt}.</p>
          ))}
          {call.location === null && rebid && <Button onClick={rebid}>Rebid</Button>}
        </div>
      )}
    </>
  );
}
