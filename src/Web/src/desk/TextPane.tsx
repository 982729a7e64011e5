import { useEffect, useRef } from "preact/hooks";
import { act } from "../api/client";
import type { CallDetail } from "../api/types";
import { phoneNumber, timeOf } from "../format";
import { Button, Empty, submitted } from "../parts/widgets";
import { ownParty, useConsole } from "../shell/context";

/** What was typed, and the keys that the caller pressed, which may be all that someone who cannot speak can send. */
export const conversationOf = (detail: CallDetail) =>
  detail.timeline.filter(({ kind }) => kind === "text" || kind === "key");

export function Conversation({ detail }: { detail: CallDetail }) {
  const caller = detail.timeline[0]?.party;
  const side = (party: string | null) => (party === caller ? "theirs" : "ours");
  return (
    <>
      {conversationOf(detail).map(({ at, kind, party, text }, index) => (
        <p key={index} class={`bubble ${side(party)}`}>
          <small>
            {phoneNumber(party ?? "")} · {timeOf(at)}
          </small>
          <bdi>{kind === "key" ? `Pressed ${text}` : text}</bdi>
        </p>
      ))}
      {detail.typing.map(({ party, text }) => (
        <p key={party} class={`bubble typing ${side(party)}`}>
          <small>{phoneNumber(party)} is typing</small>
          <bdi>{text}</bdi>
        </p>
      ))}
    </>
  );
}

export function TextPane({ detail, canSend }: { detail: CallDetail; canSend: boolean }) {
  const { setup } = useConsole();
  const log = useRef<HTMLDivElement>(null);
  const length = conversationOf(detail).length + detail.typing.length;
  const send = (text?: string) => act("POST", `/calls/${detail.call.id}/text`, { text });
  useEffect(() => log.current?.scrollTo({ top: log.current.scrollHeight }), [length]);

  return (
    <div class="text-pane">
      <div class="conversation" ref={log} role="log" aria-label="Conversation" tabIndex={0}>
        {length === 0 && <Empty>{canSend ? "The caller can type, and has not yet." : "This call has no text."}</Empty>}
        <Conversation detail={detail} />
      </div>
      {canSend && (
        <fieldset disabled={ownParty(detail.call, setup)?.status !== 200}>
          <div class="row canned" role="group" aria-label="Canned replies">
            {setup.cannedReplies.map((reply) => (
              <Button key={reply} onClick={() => send(reply)}>
                {reply}
              </Button>
            ))}
          </div>
          <form class="composer" onSubmit={submitted(async ({ text }, form) => (await send(text)) && form.reset())}>
            <input name="text" aria-label="Reply" placeholder="Type a reply" autocomplete="off" required maxLength={2000} />
            <button class="main">Send</button>
          </form>
        </fieldset>
      )}
    </div>
  );
}
