import { act } from "../api/client";
import type { Call } from "../api/types";
import { callerOf, whereOf } from "../format";
import { Button } from "../parts/widgets";
import { useConsole } from "../psap/context";
import { ownCalls } from "../psap/ownCalls";
import { canAnswer } from "./Actions";

function headlineOf(call: Call, isRinging: boolean): string {
  const caller = callerOf(call);
  if (isRinging) return `A ${call.kind === "text" ? "text" : "call"} from ${caller} is ringing for you`;
  if (call.kind !== "text") return `You are on a call with ${caller}`;
  return `You are texting with ${caller}${call.unanswered > 0 ? `, ${call.unanswered} unanswered` : ""}`;
}

/** One's own calls that are not on the screen, each a single press away. */
export function OwnCallsBar({ isDeskShown }: { isDeskShown: boolean }) {
  const { setup, board, openCall } = useConsole();
  const shown = isDeskShown ? board.calls.find(({ id }) => id === openCall.id) : undefined;
  const unseen = ownCalls(board.calls, setup).filter((call) => call !== shown);
  if (unseen.length === 0) return null;

  // Alt+A belongs to the open call while that can be answered.
  const firstRinging = shown && canAnswer(shown, setup) ? undefined : unseen.find((call) => canAnswer(call, setup));
  const show = (call: Call) => {
    openCall.open(call.id);
    location.hash = "calls";
  };
  const answer = (call: Call) => {
    show(call);
    return act("POST", `/calls/${call.id}/answer`);
  };

  return (
    <section class="own-calls" aria-label="Your other calls">
      {unseen.map((call, index) => (
        <div key={call.id} data-call={call.id} class={call.kind === "text" && !canAnswer(call, setup) ? "" : "pressing"}>
          <b role="status">{headlineOf(call, canAnswer(call, setup))}</b>
          <span>{whereOf(call)}</span>
          {canAnswer(call, setup) && (
            <Button shortcut={call === firstRinging ? "A" : undefined} onClick={() => answer(call)}>
              Answer
            </Button>
          )}
          <Button shortcut={index === 0 ? "O" : undefined} onClick={() => show(call)}>
            Open
          </Button>
        </div>
      ))}
    </section>
  );
}
