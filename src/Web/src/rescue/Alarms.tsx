import { useEffect } from "preact/hooks";
import { act } from "../api/client";
import { label, timeOf } from "../format";
import { Button } from "../parts/widgets";
import { useRescue } from "./context";
import type { Unread } from "./types";
import { placeOf } from "./values";

/** Beeps at an interval, or not at all with null. A browser keeps a page silent until it has been clicked. */
function useSiren(interval: number | null) {
  useEffect(() => {
    if (interval === null) return;
    const sound = new AudioContext();
    const beep = () => {
      const tone = new OscillatorNode(sound, { frequency: 880 });
      sound.resume().catch(() => undefined);
      tone.connect(new GainNode(sound, { gain: 0.2 })).connect(sound.destination);
      tone.start();
      tone.stop(sound.currentTime + 0.4);
    };
    const timer = setInterval(beep, interval);
    beep();
    return () => {
      clearInterval(timer);
      void sound.close();
    };
  }, [interval]);
}

const maxShown = 2;

const isUrgent = ({ type }: Unread) => type === "help" || type === "handover";

function Banner({ news, viewing }: { news: Unread; viewing?: string }) {
  const { operation, id, type, at, by, team, text, spot } = news;
  const place = spot ? `, ${placeOf(spot)}` : type === "help" ? ", with no position of its own: see their trail" : "";
  return (
    <div class={`alarm ${isUrgent(news) ? "" : "mild"}`} role={isUrgent(news) ? "alert" : "status"}>
      <b>{label(type)}</b>
      <span>
        {by}
        {team && `, ${team}`}, at {timeOf(at)}
        {place}
        {text && `: ${text}`}
      </span>
      {viewing !== operation && <a href={`#operation/${operation}`}>Show</a>}
      <Button onClick={() => act("DELETE", `/operations/${operation}/unread/${id}`)}>
        {isUrgent(news) ? "I am on it" : "Seen"}
      </Button>
    </div>
  );
}

/** Unread reports from the field or from a PSAP, shown on every page until a coordinator acknowledges them. */
export function Alarms({ viewing }: { viewing?: string }) {
  const { unread, unsentAlerts } = useRescue().board;
  const [urgent, others] = [unread.filter(isUrgent), unread.filter((news) => !isUrgent(news))];
  useSiren(urgent.length > 0 ? 1000 : others.length + unsentAlerts > 0 ? 20_000 : null);

  return (
    <>
      {[...urgent, ...others.slice(0, maxShown)].map((news) => (
        <Banner key={news.id} news={news} viewing={viewing} />
      ))}
      {others.length > maxShown && <p class="alarm mild">And {others.length - maxShown} more.</p>}
      {unsentAlerts > 0 && (
        <p class="alarm" role="alert">
          <span>A distress beacon calls for action, and no PSAP has taken its alert.</span> <a href="#beacons">Show</a>
        </p>
      )}
    </>
  );
}
