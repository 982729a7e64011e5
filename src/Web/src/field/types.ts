// Short names for the types of the searcher's part of the rescue service's API.
import type { components } from "../generated/rescue";

type Schemas = components["schemas"];

export type Briefing = Schemas["Briefing"];
export type FieldView = Schemas["FieldView"];
export type Point = Schemas["FieldPoint"] & { accuracyMetres: number };
export type ReportKind = Schemas["ReportKind"];

/** Something that the searcher sends, with the route that takes it. Its id and time are added when it is queued. */
export type Submission =
  | ({ route: "answers" } & Pick<Schemas["FieldAnswer"], "attendance">)
  | ({ route: "replies" } & Pick<Schemas["FieldReply"], "message" | "reply">)
  | ({ route: "reports"; photo?: string } & Pick<Schemas["FieldReport"], "kind" | "text" | "spot">);
