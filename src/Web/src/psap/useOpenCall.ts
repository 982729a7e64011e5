import { useEffect, useRef, useState } from "preact/hooks";
import type { Call } from "../api/types";
import { isActing } from "../shell/activity";

const key = "ng911-open-call";

export interface OpenCall {
  id: string | null;
  open(id: string | null): void;
}

/**
 * Which call the desk shows. A call of one's own opens by itself once, and never while someone is acting on another. It stays
 * open after it ends, so that the notes can be finished.
 */
export function useOpenCall(own: Call[], isDeskShown: boolean): OpenCall {
  const [id, open] = useState(() => own[0]?.id ?? (sessionStorage.getItem(key) || null));
  const opened = useRef<string[]>([]);
  useEffect(() => sessionStorage.setItem(key, id ?? ""), [id]);

  useEffect(() => {
    const current = own.find((call) => call.id === id);
    opened.current = own.map((call) => call.id).filter((each) => each === id || opened.current.includes(each));

    // Only a voice call pushes aside a call of one's own, and only if that is a text.
    const next = own.find(
      (call) => !opened.current.includes(call.id) && (!current || (current.kind === "text" && call.kind !== "text")),
    );
    if (!next) return;
    const openIfIdle = () => {
      if (id === null || !isDeskShown || !isActing()) open(next.id);
    };
    openIfIdle();
    const timer = setInterval(openIfIdle, 250);
    return () => clearInterval(timer);
  }, [own, id, isDeskShown]);

  return { id, open };
}
