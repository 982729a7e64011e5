import { act, useResource } from "../api/client";
import { now } from "../api/live";
import type { Period } from "../api/types";
import { answerTarget, attendantsOf, isWaiting } from "../desk/CallLists";
import { callerOf, label, languageName, whereOf } from "../format";
import { Badge, Button, Empty, Panel, Table, Timer } from "../parts/widgets";
import { useConsole } from "../psap/context";
import { Monitoring } from "../psap/Monitoring";
import { ownParty } from "../psap/ownCalls";
import { setStatus } from "../psap/status";
import { Diversion } from "./Diversion";
import { TargetTile, Tile, totalOf } from "./figures";

export function Wallboard() {
  const { setup, board } = useConsole();
  const waiting = board.calls.filter(isWaiting);
  const onDuty = board.callTakers.filter(({ status }) => status !== "offline");
  const free = onDuty.filter(({ status }) => status === "available").length;
  const midnight = new Date(new Date(now()).setHours(0, 0, 0, 0)).toISOString();
  const progress = board.calls.map(({ id, state }) => id + state).join();
  const today = useResource<Period[]>(`/statistics?from=${midnight}&minutes=1500&count=1`, progress).value ?? [];

  return (
    <main class="page">
      <dl class="tiles">
        <Tile name="Waiting" isBad={waiting.length > 0 && free === 0} note={`${board.callbacks.length} to call back`}>
          {waiting.length}
        </Tile>
        <Tile name="Longest wait">
          {waiting[0] ? <Timer since={waiting[0].arrivedAt} urgentAfter={answerTarget} /> : "–"}
        </Tile>
        <Tile name="Available" isBad={free === 0} note={`of ${onDuty.length} connected`}>
          {free}
        </Tile>
        <Tile name="Calls today" note={`${totalOf(today).abandoned} abandoned`}>
          {totalOf(today).calls}
        </Tile>
        <TargetTile periods={today} field="within15" />
        <TargetTile periods={today} field="within20" />
      </dl>
      <Diversion />
      <Panel title="Calls" count={board.calls.length}>
        {board.calls.length === 0 ? (
          <Empty>No calls are in progress.</Empty>
        ) : (
          <Table name="Calls" columns={["Caller", "Where", "State", "For", "With", "Monitor"]}>
            {board.calls.map((call) => (
              <tr key={call.id} data-call={call.id}>
                <th scope="row">
                  {callerOf(call)} {call.kind === "text" && <span class="tag">Text</span>}
                </th>
                <td>{whereOf(call)}</td>
                <td>
                  <Badge word={call.state} />
                </td>
                <td>
                  <Timer since={call.arrivedAt} urgentAfter={isWaiting(call) ? answerTarget : undefined} />
                </td>
                <td>{attendantsOf(call)}</td>
                <td>
                  <div class="row">
                    {!isWaiting(call) && <Monitoring call={call} />}
                    {call.kind !== "text" && ownParty(call, setup)?.status === 200 && (
                      <Button tone="stop" onClick={() => act("POST", `/calls/${call.id}/release`)}>
                        Leave
                      </Button>
                    )}
                  </div>
                </td>
              </tr>
            ))}
          </Table>
        )}
      </Panel>
      <Panel title="Call-takers" count={board.callTakers.length}>
        <Table name="Call-takers" columns={["Name", "Status", "For", "Role", "Languages and skills", "Change"]}>
          {board.callTakers.map(({ name, status, since, role, languages, skills, away }) => (
            <tr key={name}>
              <th scope="row">{name}</th>
              <td>
                <Badge word={status} />
              </td>
              <td>{since && status !== "offline" && <Timer since={since} />}</td>
              <td>{label(role)}</td>
              <td>{[...languages.map(languageName), ...skills].join(", ")}</td>
              <td>
                {status !== "offline" && (
                  <Button onClick={() => setStatus(name, away ? "available" : "away")}>
                    {away ? "Set available" : "Set away"}
                  </Button>
                )}
              </td>
            </tr>
          ))}
        </Table>
      </Panel>
    </main>
  );
}
