import type { Attendance, Marker, Progress, Reply, Sector, Spot } from "../rescue/types";

export interface Briefing {
  summary: string;
  lastKnown: Spot | null;
  team: string | null;
  sector: Sector | null;
  progress: Progress;
  markers: Marker[];
  messages: { id: string; at: string; text: string; reply: Reply | null }[];
  osmAndUrl: string;
  device: string;
}

export interface FieldView {
  now: string;
  service: string;
  operation: string;
  name: string;
  attendance: Attendance;
  smsNumber: string | null;
  ownHelp: { at: string; isTakenUp: boolean } | null;
  briefing: Briefing | null;
}

export interface Point {
  at: string;
  spot: Spot;
  accuracyMetres: number;
  elevationMetres: number | null;
}

export type ReportKind = "help" | "find" | "photo" | "note";

/** Something that the searcher has said, by the route that takes it. */
export type Saying =
  | { route: "answers"; attendance: Attendance }
  | { route: "replies"; message: string; reply: Reply }
  | { route: "reports"; kind: ReportKind; text: string; spot: Spot | null; photo?: string };
