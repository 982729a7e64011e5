import { useEffect, useRef, useState } from "preact/hooks";
import { act } from "../api/client";
import type { CallDetail, TimelineEntry } from "../api/types";
import { phoneNumber, timeOf } from "../format";
import { Button, Empty, submitted } from "../parts/widgets";
import { useConsole } from "../psap/context";
import { ownParty } from "../psap/ownCalls";

// A draft reply is kept while another call is open.
const drafts = new Map<string, string>();

/** What was typed or sent, and the keys that the caller pressed, which may be all that someone who cannot speak can send. */
export const conversationOf = (detail: CallDetail) =>
  detail.timeline.filter(({ kind }) => ["text", "key", "picture", "attachment"].includes(kind));

function Content({ callId, line: { kind, text } }: { callId: string; line: TimelineEntry }) {
  const file = `/api/calls/${callId}/recording?file=${encodeURIComponent(text ?? "")}`;
  const [isShown, setShown] = useState(false);
  if (kind === "attachment")
    return (
      <a href={file} download>
        Download the file
      </a>
    );
  if (kind !== "picture") return <bdi>{kind === "key" ? `Pressed ${text}` : text}</bdi>;

  // A picture may be distressing, and each view is logged, so it is loaded only on request.
  return isShown ? (
    <a href={file} target="_blank">
      <img src={file} alt="Sent by the texter" />
    </a>
  ) : (
    <Button onClick={() => setShown(true)}>Show the picture</Button>
  );
}

export function Conversation({ detail }: { detail: CallDetail }) {
  const caller = detail.timeline[0]?.party;
  const side = (party: string | null) => (party === caller ? "theirs" : "ours");
  return (
    <>
      {conversationOf(detail).map((line) => (
        <p key={line.id} class={`bubble ${side(line.party)}`}>
          <small>
            {phoneNumber(line.party ?? "")} · {timeOf(line.at)}
          </small>
          <Content callId={detail.call.id} line={line} />
          {detail.timeline.some(({ id }) => id === `lost-${line.id}`) && (
            <b class="urgent" role="alert">
              Not delivered
            </b>
          )}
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
  const submit = submitted(async ({ text = "" }, form) => {
    const field = form.querySelector("input")!;
    // Text typed while the reply was being sent is kept as the start of the next.
    if ((await send(text)) && field.value.startsWith(text)) {
      field.value = field.value.slice(text.length);
      drafts.set(detail.call.id, field.value);
    }
  });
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
          <form class="composer" onSubmit={submit}>
            <input
              name="text"
              aria-label="Reply"
              placeholder="Type a reply"
              autocomplete="off"
              required
              maxLength={2000}
              defaultValue={drafts.get(detail.call.id)}
              onInput={({ currentTarget }) => drafts.set(detail.call.id, currentTarget.value)}
            />
            <button class="main">Send</button>
          </form>
        </fieldset>
      )}
    </div>
  );
}
