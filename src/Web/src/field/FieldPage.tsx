import { useEffect, useState } from "preact/hooks";
import { label, timeOf } from "../format";
import { Notices } from "../notices/Notices";
import { Button } from "../parts/widgets";
import type { Attendance, Reply } from "../rescue/types";
import { FieldMap } from "./FieldMap";
import type { Link } from "./Link";
import { Reporting } from "./Reporting";
import type { Briefing } from "./types";
import { useTracking } from "./useTracking";

const replies: Reply[] = ["understood", "later", "not-possible"];

function Messages({ link, briefing }: { link: Link; briefing: Briefing }) {
  const count = briefing.messages.filter(({ reply }) => reply === null).length;
  useEffect(() => {
    if (count > 0) navigator.vibrate?.([300, 100, 300]);
  }, [count]);
  return briefing.messages.length === 0 ? null : (
    <section class="panel stack" aria-label="Messages">
      {briefing.messages.toReversed().map(({ id, at, text, reply: known }) => {
        const waiting = link.queue.findLast((submission) => submission.route === "replies" && submission.message === id);
        const given = waiting?.route === "replies" ? waiting.reply : known;
        return (
          <div key={id} class={`stack ${given ? "" : "notice"}`}>
            <p>
              <span class="muted">{timeOf(at)}</span> {text}
            </p>
            <div class="choices">
              {replies.map((reply) => (
                <Button
                  key={reply}
                  pressed={reply === given}
                  onClick={() => link.submit({ route: "replies", message: id, reply })}
                >
                  {label(reply)}
                </Button>
              ))}
            </div>
          </div>
        );
      })}
    </section>
  );
}

function Connection({ link }: { link: Link }) {
  const waiting = link.queue.length + link.points.length;
  const words = {
    connecting: "Connecting…",
    connected: link.queue.length > 0 ? "Sending…" : "Connected",
    offline: waiting > 0 ? `Offline: ${waiting} kept to send later` : "Offline",
    expired: "This link is wrong or has expired",
  };
  return (
    <span class={`badge ${link.state === "connected" ? "available" : "waiting"}`} role="status">
      {words[link.state]}
    </span>
  );
}

/** What a searcher sees on opening the link in their call-out. */
export function FieldPage({ link }: { link: Link }) {
  const [, redraw] = useState(0);
  useEffect(() => {
    const changed = () => redraw((count) => count + 1);
    link.addEventListener("change", changed);
    changed();
    return () => link.removeEventListener("change", changed);
  }, [link]);
  const { view, attendance } = link;
  const isOut = attendance === "accepted" && link.state !== "expired";
  const { here, fault } = useTracking(link, isOut);
  const answer = (to: Attendance) => link.submit({ route: "answers", attendance: to });
  const briefing = isOut ? view?.briefing : null;

  return (
    <main class="field-page stack">
      <header class="row">
        <h1>{view?.service ?? "Call-out"}</h1>
        <Connection link={link} />
      </header>
      {view && (
        <section class="panel stack" aria-label="Call-out">
          <h2>{view.operation}</h2>
          {(attendance === "called" || attendance === "declined") && (
            <>
              <p>
                {view.name}, {attendance === "called" ? "can you come?" : "you have declined. You can still accept."} If you
                accept, the coordinator sees your position until you stand down.
              </p>
              <div class="choices">
                <Button tone="go" onClick={() => answer("accepted")}>
                  Accept
                </Button>
                {attendance === "called" && <Button onClick={() => answer("declined")}>Decline</Button>}
              </div>
            </>
          )}
          {attendance === "stood-down" && <p>You have stood down, and are no longer tracked. Thank you.</p>}
          {briefing && (
            <p>
              <b>{briefing.team ?? "No team yet"}</b>:{" "}
              {briefing.sector ? `search ${briefing.sector.name}` : "wait for a sector"}
            </p>
          )}
          {briefing?.progress === "left-sector" && (
            <p class="notice" role="alert">
              Your team has left its sector.
            </p>
          )}
          {isOut && (
            <p class={fault ? "urgent" : "muted"}>
              {fault ??
                (here
                  ? `Tracking, ±${Math.ceil(here.accuracyMetres)} m. Keep this page open.`
                  : "Looking for your position…")}
            </p>
          )}
        </section>
      )}
      {briefing && <Messages link={link} briefing={briefing} />}
      {briefing && <FieldMap briefing={briefing} here={here} />}
      {(isOut || attendance === "stood-down") && link.state !== "expired" && <Reporting link={link} latest={here} />}
      {briefing && (
        <section class="panel stack" aria-label="Briefing">
          <p class="said">{briefing.summary}</p>
          <details>
            <summary>Track with the screen off</summary>
            <p>
              In Traccar Client, OsmAnd or GPSLogger, give the server <code>{briefing.osmAndUrl}</code> and the device
              identifier <code>{briefing.device}</code>.
            </p>
          </details>
        </section>
      )}
      {isOut && (
        <Button
          onClick={() => {
            if (confirm("Stand down, and stop being tracked?")) answer("stood-down");
          }}
        >
          Stand down
        </Button>
      )}
      <Notices />
    </main>
  );
}
