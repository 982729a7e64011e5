import { ago, timeOf } from "../format";
import type { Operation } from "./types";

/** The operation's name, and its warnings for the coordinator. */
export function Warnings({ operation }: { operation: Operation }) {
  const { teams, trackers, log, at, closedAt } = operation;
  const find = log.findLast(({ type }) => type === "Find");
  const warnings = [
    ...teams.filter(({ progress }) => progress === "left-sector").map(({ team }) => `${team.name} has left its sector`),
    ...trackers
      .filter(({ isStale, team }) => isStale && team !== null)
      // Not everyone in a team need carry a tracker.
      .filter(({ latest, team }) => latest || !trackers.some((other) => other.team === team && other.latest))
      .map(({ name, latest }) =>
        latest ? `${name} last heard ${ago(latest.at, Date.parse(at))}` : `${name} not yet heard`,
      ),
  ];
  return (
    <section class="panel row headline-bar" aria-label="Situation">
      <h2>{operation.name}</h2>
      {closedAt && <span class="badge">Closed at {timeOf(closedAt)}</span>}
      {find && (
        <span class="badge available">
          Find at {timeOf(find.at)}: {find.text}
        </span>
      )}
      {warnings.map((warning) => (
        <span key={warning} class="badge waiting">
          {warning}
        </span>
      ))}
      <a href={`#report/${operation.id}`}>Report</a>
    </section>
  );
}
