import { useState } from "preact/hooks";
import { useResource } from "../api/client";
import type { Call } from "../api/types";
import { callerOf, dateOf, elapsed, label, whereOf } from "../format";
import { Badge, Button, Empty, Field, Loaded, submitted, Table } from "../parts/widgets";
import { LoggedCall } from "./LoggedCall";

const pageSize = 50;
const outcomes = [
  "completed",
  "abandoned",
  "dropped",
  "cut-off",
  "duplicate",
  "overflow",
  "failed",
  "unanswered",
  "transferred",
];

/** The local midnight that begins a day, or one so many days later. */
function midnightOf(day: string | undefined, daysLater: number): string {
  const time = new Date(`${day}T00:00`);
  return day ? new Date(time.setDate(time.getDate() + daysLater)).toISOString() : "";
}

const queryOf = (search: Record<string, string>) =>
  new URLSearchParams(Object.entries(search).filter(([, value]) => value)).toString();

export function Log() {
  const [search, setSearch] = useState<Record<string, string>>({});

  // The arrival of the last call on each page before this one.
  const [marks, setMarks] = useState<string[]>([]);
  const [openId, setOpenId] = useState<string | null>(null);
  const found = useResource<Call[]>(`/log?${queryOf({ ...search, before: marks.at(-1) ?? search.before ?? "" })}`, search);
  const find = submitted(({ q = "", outcome = "", from, to }) => {
    setSearch({ q, outcome, from: midnightOf(from, 0), before: midnightOf(to, 1) });
    setMarks([]);
  });

  return (
    <main class={`page log ${openId ? "split" : ""}`}>
      <form class="panel row filters" role="search" onSubmit={find}>
        <Field name="Number, name, place or identifier" wide>
          <input name="q" type="search" />
        </Field>
        <Field name="From">
          <input name="from" type="date" />
        </Field>
        <Field name="To">
          <input name="to" type="date" />
        </Field>
        <Field name="Outcome">
          <select name="outcome">
            <option value="">Any</option>
            {outcomes.map((outcome) => (
              <option key={outcome} value={outcome}>
                {label(outcome)}
              </option>
            ))}
          </select>
        </Field>
        <button class="main">Search</button>
        <a class="button" href={`/api/log.csv?${queryOf(search)}`} download>
          Export CSV
        </a>
      </form>
      <section class="panel results" aria-label="Calls found">
        <Loaded resource={found}>
          {(calls) => (
            <>
              {calls.length === 0 ? (
                <Empty>No calls match.</Empty>
              ) : (
                <Table name="Call log" columns={["Arrived", "Caller", "Where", "Wait", "Answered by", "Outcome"]}>
                  {calls.map((call) => (
                    <tr key={call.id} aria-current={call.id === openId}>
                      <td>{dateOf(call.arrivedAt)}</td>
                      <th scope="row">
                        <Button tone="plain" onClick={() => setOpenId(call.id)}>
                          {callerOf(call)}
                        </Button>
                      </th>
                      <td>{call.kind === "emergency" ? whereOf(call) : `${label(call.kind)} call`}</td>
                      <td>
                        {(call.answeredAt ?? call.endedAt) && elapsed(call.arrivedAt, call.answeredAt ?? call.endedAt!)}
                      </td>
                      <td>{call.answeredBy}</td>
                      <td>
                        <Badge word={call.outcome ?? call.state} />
                      </td>
                    </tr>
                  ))}
                </Table>
              )}
              <div class="row paging">
                {marks.length > 0 && <Button onClick={() => setMarks(marks.slice(0, -1))}>Newer</Button>}
                {calls.length === pageSize && (
                  <Button onClick={() => setMarks([...marks, calls.at(-1)!.arrivedAt])}>Older</Button>
                )}
              </div>
            </>
          )}
        </Loaded>
      </section>
      {openId && <LoggedCall key={openId} id={openId} close={() => setOpenId(null)} />}
    </main>
  );
}
