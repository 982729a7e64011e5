import { useEffect, useState } from "preact/hooks";
import { request, type ApiError } from "./client";

// The server sends something every two seconds, so a longer silence is a dead connection that the browser has not noticed.
const silenceLimit = 6000;
let clockOffset = 0;

/** The time by the server's clock, which this computer's may differ from. */
export const now = () => Date.now() + clockOffset;

/** The time, renewed every second. */
export function useNow(): number {
  const [, setTick] = useState(0);
  useEffect(() => {
    const timer = setInterval(() => setTick((tick) => tick + 1), 1000);
    return () => clearInterval(timer);
  }, []);
  return now();
}

export interface Live<Board> {
  board: Board | null;
  /** When the connection was lost; null while it is up. */
  lostAt: number | null;
}

/** Follows the server's event stream. Every event holds the whole board, so reconnecting needs no catching up. */
export function useLive<Board>(signedOut: () => void): Live<Board> {
  const [live, setLive] = useState<Live<Board>>({ board: null, lostAt: null });
  useEffect(() => {
    let stream: EventSource;
    let timer: number;
    const wait = (next: () => void, delay: number) => {
      clearTimeout(timer);
      timer = setTimeout(next, delay);
    };
    const lost = () => {
      stream.close();
      setLive((old) => ({ ...old, lostAt: old.lostAt ?? now() }));
      request("GET", "/me").catch((error: ApiError) => {
        if (error.status === 401) signedOut();
      });
      wait(connect, 1000);
    };
    const connect = () => {
      stream = new EventSource("/api/events");
      stream.addEventListener("error", lost);
      stream.addEventListener("message", ({ data }: MessageEvent<string>) => {
        const event = JSON.parse(data) as { now: string; board: Board | null; confirm?: string | null };
        // The browser reads the stream even for a page that has frozen, so the page must confirm that it is running.
        if (event.confirm) request("POST", event.confirm).catch(() => undefined);
        clockOffset = Date.parse(event.now) - Date.now();
        if (event.board) setLive({ board: event.board, lostAt: null });
        wait(lost, silenceLimit);
      });
      wait(lost, silenceLimit);
    };
    connect();
    return () => {
      stream.close();
      clearTimeout(timer);
    };
  }, [signedOut]);
  return live;
}
