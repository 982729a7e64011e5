import { useState } from "preact/hooks";
import { dateOf, label } from "../format";
import { Button, Empty, Table } from "../parts/widgets";
import { LineText } from "./Log";
import { SearchMap } from "./SearchMap";
import type { LogLine, Operation } from "./types";
import { useOperation } from "./useOperation";
import { hectares, placeOf, share } from "./values";

const orders = {
  time: () => "Log",
  team: (line: LogLine) => line.team ?? "The whole operation",
  type: (line: LogLine) => line.type,
};

function Facts({ operation }: { operation: Operation }) {
  const { subject, participants, teams, sectors } = operation;
  const teamOf = (person: string) => teams.find(({ team }) => team.members.includes(person))?.team.name;
  return (
    <>
      <p>
        Opened {dateOf(operation.openedAt)}.{" "}
        {operation.closedAt ? `Closed ${dateOf(operation.closedAt)}: ${operation.outcome}` : "Still open."}
      </p>
      {subject.lastKnown && (
        <p>
          Last known at {placeOf(subject.lastKnown)}
          {subject.seenAt && ` on ${dateOf(subject.seenAt)}`}
          {subject.basis && ` (${subject.basis})`}.
        </p>
      )}
      <p class="said">{operation.summary}</p>
      <div class="pair">
        <Table name="People" columns={["Person", "Team", "State"]}>
          {participants.map(({ person, attendance }) => (
            <tr key={person.id}>
              <th scope="row">{person.name}</th>
              <td>{teamOf(person.id)}</td>
              <td>{label(attendance)}</td>
            </tr>
          ))}
        </Table>
        <Table name="Sectors" columns={["Sector", "Area", "Coverage", "Detection"]}>
          {sectors.map(({ sector, squareMetres, coverage, detection }) => (
            <tr key={sector.id}>
              <th scope="row">{sector.name}</th>
              <td>{hectares(squareMetres)}</td>
              <td>{coverage.toFixed(2)}</td>
              <td>{share(detection)}</td>
            </tr>
          ))}
        </Table>
      </div>
    </>
  );
}

/** The operation's printable report. */
export function Report({ id }: { id: string }) {
  const { path, live, points } = useOperation(id);
  const [order, setOrder] = useState<keyof typeof orders>("time");
  const operation = live.value;
  if (!operation) return <main class="page">{<Empty>{live.error ?? "Loading…"}</Empty>}</main>;

  const headingOf: (line: LogLine) => string = orders[order];
  return (
    <main class="page report">
      <div class="row tools">
        <a href={`#operation/${id}`}>Back to the operation</a>
        <span class="spacer" />
        {(["time", "team", "type"] as const).map((each) => (
          <Button key={each} pressed={each === order} onClick={() => setOrder(each)}>
            By {each}
          </Button>
        ))}
        <Button onClick={() => print()}>Print</Button>
        <a class="button" href={`/api${path}/export.gpx`} download>
          GPX
        </a>
        <a class="button" href={`/api${path}/export.geojson`} download={`${id}.geojson`}>
          GeoJSON
        </a>
      </div>
      <article class="panel stack" aria-label="Report">
        <h2>{operation.name}</h2>
        <Facts operation={operation} />
        <SearchMap operation={operation} points={points} />
        {[...new Set(operation.log.map(headingOf))].toSorted().map((heading) => (
          <section key={heading} class="lines">
            <h3>{heading}</h3>
            <Table name={heading} columns={["Time", "Type", "Team", "By", "What"]}>
              {operation.log
                .filter((line) => headingOf(line) === heading)
                .map((line) => (
                  <tr key={line.id}>
                    <td>{dateOf(line.at)}</td>
                    <td>{line.type}</td>
                    <td>{line.team}</td>
                    <td>{line.by}</td>
                    <td>
                      <LineText line={line} path={path} />
                    </td>
                  </tr>
                ))}
            </Table>
          </section>
        ))}
      </article>
    </main>
  );
}
