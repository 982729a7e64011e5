// What the rescue service's API returns; /openapi/v1.json describes each field. Times are ISO 8601.
import type { MapSetup } from "../api/types";

export interface RescueSetup extends MapSetup {
  service: string;
  name: string;
}

export interface Spot {
  latitude: number;
  longitude: number;
}

export interface Unread {
  operation: string;
  id: string;
  type: "help" | "handover" | "find" | "photo" | "note";
  at: string;
  by: string;
  team: string | null;
  text: string;
  spot: Spot | null;
}

export interface RescueBoard {
  version: number;
  operations: { id: string; name: string; from: string; openedAt: string; closedAt: string | null; out: number }[];
  unread: Unread[];
  urgentAlerts: number;
  unsentAlerts: number;
  feedsDown: number;
}

export interface Person {
  id: string;
  name: string;
  phone: string;
  skills: string[];
  available: boolean;
}

export type Attendance = "called" | "accepted" | "declined" | "stood-down";
export type Progress = "unassigned" | "on-the-way" | "in-sector" | "left-sector";
export type Reply = "understood" | "later" | "not-possible";

export interface Subject {
  seenAt: string | null;
  lastKnown: Spot | null;
  uncertaintyMetres: number;
  basis: string;
  speedKmh: number;
  medianMetres: number;
}

export interface Team {
  id: string;
  name: string;
  members: string[];
  callsigns: string[];
  sweepWidthMetres: number;
  terminal: number | null;
}

export interface Sector {
  id: string;
  name: string;
  corners: Spot[];
  weight: number;
}

export interface SectorOdds {
  sector: Sector;
  squareMetres: number;
  probability: number | null;
  coverage: number;
  detection: number;
  searched: { at: string; detection: number } | null;
}

export interface Marker {
  id: string;
  name: string;
  at: Spot;
  kind: "place" | "base" | "hazard" | "clue";
  team: string | null;
  reliability: number;
}

export interface TrailPoint {
  tracker: string;
  at: string;
  spot: Spot;
  source: "page" | "osmand" | "sms" | "gpx" | "sarontar" | "aprs" | "recovered";
  accuracyMetres: number | null;
}

interface Tracker {
  id: string;
  name: string;
  team: string | null;
  latest: TrailPoint | null;
  isStale: boolean;
}

export interface LogLine {
  id: string;
  at: string;
  receivedAt: string;
  type: string;
  team: string | null;
  by: string;
  text: string;
  spot: Spot | null;
  hasPhoto: boolean;
}

export interface Message {
  id: string;
  at: string;
  by: string;
  team: string | null;
  text: string;
  replies: { by: string; team: string | null; reply: Reply }[];
}

export interface Operation {
  id: string;
  name: string;
  summary: string;
  subject: Subject;
  openedAt: string;
  closedAt: string | null;
  outcome: string | null;
  at: string;
  participants: { person: Person; attendance: Attendance; link: string; isTextOwed: boolean; textFault: string | null }[];
  teams: { team: Team; sector: string | null; progress: Progress }[];
  trackers: Tracker[];
  sectors: SectorOdds[];
  markers: Marker[];
  plan: {
    rings: { share: number; metres: number }[];
    elsewhere: number | null;
    success: number | null;
    suggested: string | null;
  };
  messages: Message[];
  log: LogLine[];
  points: number;
}

export interface Alert {
  id: string;
  advice: "act" | "check" | "wait";
  reason: string;
  position: Spot | null;
  mirror: Spot | null;
  probability: number;
  errorRadiusKm: number | null;
  expectedError: string | null;
  signal: string;
  grade: string;
  passes: number;
  lastTime: string;
  isStale: boolean;
  hexId: string | null;
  countryCode: number | null;
  sentAt: string | null;
  fault: string | null;
}
