// What the PSAP's API returns; /openapi/v1.json describes each field. Times are ISO 8601.

export type LatLon = [number, number];
export type Role = "call-taker" | "supervisor" | "administrator";
export type Status = "offline" | "available" | "ringing" | "busy" | "wrap-up" | "away";

export interface MapSetup {
  mapExtent?: [LatLon, LatLon] | null;
  mapCredit: string | null;
  tiles: { url: string; wmsLayers: string | null } | null;
}

export interface Setup extends MapSetup {
  psap: string;
  agency: string;
  name: string;
  role: Role;
  speedDials: { name: string; target: string }[];
  cannedReplies: string[];
  practiceCalls: boolean;
  rescue: boolean;
}

export interface NearestAddress {
  place: Place;
  metres: number;
}

export interface Place {
  text: string;
  address: string | null;
  civic: Record<string, string> | null;
  latitude: number | null;
  longitude: number | null;
  altitude: number | null;
  uncertaintyMetres: number | null;
  outline: LatLon[][];
  confidence: number | null;
  method: string | null;
  foundAt: string | null;
}

export interface Fix {
  place: Place;
  source: "call" | "update" | "rebid" | "earlier-call";
  receivedAt: string;
}

export interface Party {
  id: string;
  name: string;
  account: string | null;
  role: "caller" | "call-taker" | "responder" | "guest" | "listener" | "whisperer";
  status: number;
  muted: boolean;
  holding: boolean;
  silent: boolean;
  media: string[];
}

export interface Call {
  id: string;
  version: number;
  kind: "emergency" | "test" | "callback" | "dialled" | "text";
  state: "waiting" | "ringing" | "active" | "held" | "ended";
  callId: string;
  incidentId: string;
  service: string;
  caller: string | null;
  callerName: string | null;
  canCallBack: boolean;
  languages: string[];
  location: Fix | null;
  doubts: string[];
  parties: Party[];
  arrivedAt: string;
  answeredAt: string | null;
  answeredBy: string | null;
  endedAt: string | null;
  outcome: string | null;
  unanswered: number;
}

export interface Incident {
  id: string;
  type: string | null;
  place: Place | null;
  corrected: boolean;
  closed: boolean;
  notes: { id: string; author: string; agency: string; writtenAt: string; text: string }[];
}

export interface TimelineEntry {
  id: string;
  at: string;
  kind: string;
  party: string | null;
  text: string | null;
}

export interface CallDetail {
  call: Call;
  classOfService: string | null;
  canRebid: boolean;
  incident: Incident;
  trail: Fix[];
  routing: { nextHop: string; basis: string; reason: string }[];
  data: { title: string; fault: string | null; fields: { label: string; value: string; isUrgent: boolean }[] }[];
  timeline: TimelineEntry[];
  typing: { party: string; text: string }[];
  recordings: { file: string; kind: string; bytes: number; sha256: string }[];
}

export interface Account {
  name: string;
  role: Role;
  skills: string[];
  languages: string[];
}

interface CallTaker extends Account {
  status: Status;
  away: boolean;
  headset: boolean;
  since: string | null;
}

export interface Board {
  calls: Call[];
  callTakers: CallTaker[];
  callbacks: { call: Call; reason: string; addedAt: string; attempts: number }[];
  incidents: Incident[];
  diversion: { to: string | null; by: string | null; neighbours: string[] };
  alarms: { kind: string; text: string; since: string }[];
}

export interface IncidentType {
  code: string;
  name: string;
  spoken: string | null;
  script: string[] | null;
  procedure: string[] | null;
}

export interface Responder {
  kind: "police" | "fire" | "ems";
  name: string | null;
  fault: string | null;
}

export interface Period {
  start: string;
  calls: number;
  abandoned: number;
  within15: number;
  within20: number;
}

export interface MapFeature {
  id: number;
  kind: "boundary" | "road" | "address";
  name: string;
  paths: LatLon[][];
}
