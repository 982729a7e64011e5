import { timeOf } from "../format";
import { useConsole } from "../psap/context";

/** What is wrong with the PSAP itself. Everyone sees it, since the supervisor may be away from a screen. */
export function AlarmBanner() {
  const { alarms } = useConsole().board;
  return alarms.length === 0 ? null : (
    <div class="alarm-banner" role="alert" aria-label="Alarms">
      {alarms.map(({ kind, text, since }) => (
        <p key={kind}>
          <b>Alarm since {timeOf(since)}</b> {text}
        </p>
      ))}
    </div>
  );
}
