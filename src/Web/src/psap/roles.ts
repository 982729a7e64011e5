import type { Setup } from "../api/types";

/** From lowest to highest. Each includes those before it. */
const roles = ["call-taker", "supervisor", "administrator"] as const;

export type Role = (typeof roles)[number];

export const hasRole = (setup: Setup, role: Role) => roles.slice(roles.indexOf(role)).some((each) => each === setup.role);
