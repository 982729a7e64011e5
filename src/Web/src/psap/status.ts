import { act } from "../api/client";

export const setStatus = (name: string, status: "available" | "away") =>
  act("PUT", `/call-takers/${encodeURIComponent(name)}/status`, { status });
