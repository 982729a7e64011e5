import { useState } from "preact/hooks";
import { useResource } from "../api/client";
import { now } from "../api/live";
import type { Period } from "../api/types";
import { dateOf, label, percent } from "../format";
import { Button, Empty, Loaded, Panel, Table } from "../parts/widgets";
import { useConsole } from "../psap/context";
import { Chart } from "./Chart";
import { targets, TargetTile, Tile, totalOf } from "./figures";
import { LoggedCall } from "./LoggedCall";

const ranges = [
  { name: "Last hour", minutes: 5, count: 12 },
  { name: "Last 24 hours", minutes: 60, count: 24 },
  { name: "Last 7 days", minutes: 1440, count: 7 },
  { name: "Last 30 days", minutes: 1440, count: 30 },
] as const;

type Range = (typeof ranges)[number];

/** Periods are aligned to the local clock, and the last one includes the current time. */
function startOf({ minutes, count }: Range): string {
  const [length, zone] = [minutes * 60_000, new Date().getTimezoneOffset() * 60_000];
  return new Date((Math.floor((now() - zone) / length) - count + 1) * length + zone).toISOString();
}

function Discrepancies() {
  const [openId, setOpenId] = useState<string | null>(null);
  const reports = useResource<{ call: string; kind: string; text: string; author: string; at: string }[]>("/discrepancies");
  return (
    <>
      <Panel title="Discrepancies" count={reports.value?.length}>
        <Loaded resource={reports}>
          {(all) =>
            all.length === 0 ? (
              <Empty>No call-taker has reported a wrong route or address.</Empty>
            ) : (
              <Table name="Discrepancies" columns={["Reported", "By", "Kind", "What it should be", "Call"]}>
                {all.map(({ call, kind, text, author, at }) => (
                  <tr key={call + at}>
                    <td>{dateOf(at)}</td>
                    <td>{author}</td>
                    <td>{label(kind)}</td>
                    <td>{text}</td>
                    <td>
                      <Button onClick={() => setOpenId(call)}>Open</Button>
                    </td>
                  </tr>
                ))}
              </Table>
            )
          }
        </Loaded>
      </Panel>
      {openId && <LoggedCall key={openId} id={openId} close={() => setOpenId(null)} />}
    </>
  );
}

function Figures({ periods, range }: { periods: Period[]; range: Range }) {
  const total = totalOf(periods);
  const format = new Intl.DateTimeFormat(
    undefined,
    range.minutes < 1440 ? { timeStyle: "short", hourCycle: "h23" } : { month: "short", day: "numeric" },
  );
  const labels = periods.map(({ start }) => format.format(new Date(start)));
  const shares = (field: keyof typeof targets) =>
    periods.map((period) => (period.calls ? (100 * period[field]) / period.calls : null));
  return (
    <>
      <dl class="tiles">
        <Tile name="Emergency calls">{total.calls}</Tile>
        <Tile name="Abandoned" note={`${total.abandoned} hung up unanswered`}>
          {percent(total.abandoned, total.calls)}
        </Tile>
        <TargetTile periods={periods} field="within15" />
        <TargetTile periods={periods} field="within20" />
      </dl>
      <div class="pair">
        <Panel title="Volume and abandonment">
          <Chart
            name={`${total.calls} calls, of which ${total.abandoned} were abandoned`}
            labels={labels}
            series={[
              { name: "Calls", tone: "first", values: periods.map(({ calls }) => calls) },
              { name: "Abandoned", tone: "bad", values: periods.map(({ abandoned }) => abandoned) },
            ]}
          />
        </Panel>
        <Panel title="Share answered in time">
          <Chart
            name={`${percent(total.within15, total.calls)} answered within 15 seconds`}
            labels={labels}
            isShare
            series={[
              { name: "In 20 s", tone: "second", values: shares("within20"), target: targets.within20 * 100 },
              { name: "In 15 s", tone: "first", values: shares("within15"), target: targets.within15 * 100 },
            ]}
          />
        </Panel>
      </div>
    </>
  );
}

export function Reports() {
  const [range, setRange] = useState<Range>(ranges[0]);
  const progress = useConsole().board.calls.length;
  const periods = useResource<Period[]>(
    `/statistics?from=${startOf(range)}&minutes=${range.minutes}&count=${range.count}`,
    progress,
  );
  return (
    <main class="page">
      <div class="row" role="group" aria-label="Period">
        {ranges.map((one) => (
          <Button key={one.name} pressed={one === range} onClick={() => setRange(one)}>
            {one.name}
          </Button>
        ))}
      </div>
      <Loaded resource={periods}>{(all) => <Figures periods={all} range={range} />}</Loaded>
      <Discrepancies />
    </main>
  );
}
