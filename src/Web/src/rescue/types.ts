// Short names for the types of the rescue service's API. /openapi/v1.json describes each field. Times are ISO 8601.
import type { components } from "../generated/rescue";

type Schemas = components["schemas"];

export type Alert = Schemas["AlertView"];
export type Attendance = Schemas["Attendance"];
export type LogLine = Schemas["LogLine"];
export type Marker = Schemas["Marker"];
export type Message = Schemas["MessageView"];
export type Operation = Schemas["OperationView"];
export type Person = Schemas["Person"];
export type Progress = Schemas["Progress"];
export type Reply = Schemas["Reply"];
export type RescueBoard = Schemas["BoardView"];
export type RescueSetup = Schemas["SetupView"];
export type Sector = Schemas["Sector"];
export type SectorOdds = Schemas["SectorOdds"];
export type Spot = Schemas["Spot"];
export type Subject = Schemas["Subject"];
export type Team = Schemas["Team"];
export type TrailPoint = Schemas["TrailPoint"];
export type Unread = Schemas["UnreadView"];
