// Short names for the types of the PSAP's API. /openapi/v1.json describes each field. Times are ISO 8601.
import type { components } from "../generated/psapd";

type Schemas = components["schemas"];

export type Account = Schemas["AccountView"];
export type Board = Schemas["BoardView"];
export type Call = Schemas["CallView"];
export type CallDetail = Schemas["CallDetailView"];
export type Fix = Schemas["FixView"];
export type Incident = Schemas["IncidentView"];
export type IncidentType = Schemas["IncidentType"];
export type LatLon = Place["outline"][number][number];
export type MapFeature = Schemas["MapFeature"];
export type MapSetup = Pick<Setup, "mapCredit" | "tiles"> & Partial<Pick<Setup, "mapExtent">>;
export type NearestAddress = Schemas["NearestView"];
export type Party = Schemas["PartyView"];
export type Period = Schemas["Period"];
export type Place = Schemas["PlaceView"];
export type Responder = Schemas["ResponderView"];
export type Setup = Schemas["SetupView"];
export type Status = Schemas["CallTakerStatus"];
export type TimelineEntry = Schemas["CallEvent"];
