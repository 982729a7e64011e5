import { useEffect, useRef, useState } from "preact/hooks";
import { notify } from "../notices/Notices";
import { AudioLink } from "./AudioLink";

// Stored per tab, so that a reload brings the headset back but a second tab does not take it.
const key = "ng911-headset";

export interface Headset {
  state: "off" | "connecting" | "on";
  start(): void;
  stop(): void;
}

export function useHeadset(isRinging: boolean): Headset {
  const [isWanted, setWanted] = useState(() => sessionStorage.getItem(key) === "true");
  const [isUp, setUp] = useState(false);
  const link = useRef<AudioLink | null>(null);

  useEffect(() => {
    sessionStorage.setItem(key, String(isWanted));
    if (!isWanted) return;
    const ended = (why: string) => {
      notify(why, "error");
      setWanted(false);
    };
    const opening = AudioLink.open({ connected: setUp, ended }).then(
      (opened) => (link.current = opened),
      (error: Error) => ended(`The headset cannot be used: ${error.message}.`),
    );
    return () => {
      link.current = null;
      setUp(false);
      void opening.then((opened) => opened?.close());
    };
  }, [isWanted]);

  useEffect(() => {
    if (!isRinging || !isUp) return;
    link.current?.ring();
    const timer = setInterval(() => link.current?.ring(), 1500);
    return () => clearInterval(timer);
  }, [isRinging, isUp]);

  return {
    state: isUp ? "on" : isWanted ? "connecting" : "off",
    start: () => setWanted(true),
    stop: () => setWanted(false),
  };
}
