import type { Status } from "../api/types";
import { useConsole } from "../psap/context";
import { Dialler } from "./Dialler";

const advice: Partial<Record<Status, [string, string]>> = {
  offline: ["No phone is connected", "Register your SIP phone, or turn the headset on to talk through this browser."],
  away: ["You are away", "Calls pass you by until you go available."],
  "wrap-up": ["Wrapping up", "You will be available again in a moment."],
};

/** Shown while no call is open. */
export function Idle() {
  const { setup, board } = useConsole();
  const status = board.callTakers.find(({ name }) => name === setup.name)?.status ?? "offline";
  const [title, text] = advice[status] ?? ["Ready for the next call", "It opens here as soon as it rings."];
  return (
    <section class="panel waiting-room" aria-label="No open call">
      <div>
        <h2>{title}</h2>
        <p class="muted">{text} Hold Alt and press the letter on a button to use the keyboard.</p>
      </div>
      {status !== "offline" && <Dialler actions={[{ name: "Call", path: "/calls", isNewCall: true }]} />}
    </section>
  );
}
