import type { ComponentChildren } from "preact";
import { timeOf } from "../format";

/** Shown while the event stream is down. Its children say what the user loses meanwhile. */
export function Disconnected({ since, children }: { since: number | null; children: ComponentChildren }) {
  return since === null ? null : (
    <p class="cut-off" role="alert">
      Not connected since {timeOf(since)}. {children} Reconnecting…
    </p>
  );
}
