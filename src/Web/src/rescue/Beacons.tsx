import { act, useResource } from "../api/client";
import { dateOf, label, timeOf } from "../format";
import { notify } from "../notices/Notices";
import { FileButton } from "../parts/FileButton";
import { Badge, Button, Empty, Loaded, Panel, Table } from "../parts/widgets";
import { useRescue } from "./context";
import { openOperation } from "./Operations";
import type { Alert } from "./types";
import { distance, placeOf, share } from "./values";

async function upload(file: File) {
  const taken = await act<{ added: number; duplicates: number; skipped: string[] }>("POST", "/detections", file);
  if (!taken) return;
  const { added, duplicates, skipped } = taken.value;
  const faults = skipped.length > 0 ? ` ${skipped.length} left out: ${skipped[0]}` : "";
  notify(`${added} detections added; ${duplicates} were known already.${faults}`, faults ? "error" : "done");
}

function AlertRow({ alert }: { alert: Alert }) {
  return (
    <tr>
      <td>
        <Badge word={alert.advice} /> {alert.isStale && <Badge word="stale" />}
        <p>{alert.reason}</p>
      </td>
      <td>
        {alert.position ? `${placeOf(alert.position)} ±${distance(1000 * alert.errorRadiusKm!)}` : "Not located"}
        {alert.mirror && (
          <p class="urgent">
            or, {share(1 - alert.probability)} likely, {placeOf(alert.mirror)}
          </p>
        )}
        {alert.expectedError && <p class="muted">Expected error: {alert.expectedError}</p>}
      </td>
      <td>
        {alert.hexId && (
          <p>
            <code>{alert.hexId}</code>, country {alert.countryCode}
          </p>
        )}
        {alert.signal}
        <p class="muted">
          {label(alert.grade)}; {alert.passes === 1 ? "1 pass" : `${alert.passes} passes`}; last {dateOf(alert.lastTime)}
        </p>
      </td>
      <td>
        {alert.fault && <p class="urgent">No PSAP has taken it: {alert.fault}</p>}
        {alert.sentAt && <p>A PSAP took it at {timeOf(alert.sentAt)}</p>}
        <div class="row">
          {!alert.sentAt && alert.position && (
            <Button onClick={() => act("POST", `/alerts/${alert.id}/call`)}>Send to the PSAP</Button>
          )}
          <Button onClick={() => openOperation(`/alerts/${alert.id}/operation`)}>Search</Button>
        </div>
      </td>
    </tr>
  );
}

export function Beacons() {
  const alerts = useResource<Alert[]>("/alerts", useRescue().board.version);
  return (
    <main class="page">
      <Panel title="Distress beacons" count={alerts.value?.length}>
        <div class="row padded">
          <FileButton accept=".csv,.json,.txt" onFile={upload}>
            Add detections
          </FileButton>
          <span class="muted">CSV or JSON. An alert that advises “act” goes to its PSAP at once.</span>
        </div>
        <Loaded resource={alerts}>
          {(all) =>
            all.length === 0 ? (
              <Empty>Nothing has been detected in the last week.</Empty>
            ) : (
              <Table name="Alerts" columns={["Advice", "Position", "Signal", "Action"]}>
                {all.map((alert) => (
                  <AlertRow key={alert.id} alert={alert} />
                ))}
              </Table>
            )
          }
        </Loaded>
      </Panel>
    </main>
  );
}
