import { useCallback, useEffect, useRef, useState } from "preact/hooks";
import { request, type ApiError } from "../api/client";

/**
 * A call-taker's notes on one call, saved as they are typed. Until the PSAP has the latest text it is also kept in the tab, and
 * sending goes on after the call is closed, so neither a dropped connection nor a reload loses a word.
 */
export function useNotes(callId: string, saved: string) {
  const key = `ng911-notes-${callId}`;
  const [text, setText] = useState(() => sessionStorage.getItem(key) ?? saved);
  const [status, setStatus] = useState("");
  const isSending = useRef(false);

  const send = useCallback(async () => {
    if (isSending.current) return;
    isSending.current = true;
    for (let draft; (draft = sessionStorage.getItem(key)) !== null;) {
      const failure = await request("PUT", `/calls/${callId}/notes`, { text: draft }).then(
        () => null,
        (error: ApiError) => error,
      );
      if (!failure && sessionStorage.getItem(key) === draft) sessionStorage.removeItem(key);
      setStatus(failure ? `Not saved: ${failure.message}` : sessionStorage.getItem(key) === null ? "Saved" : "Saving…");
      if (failure && failure.status >= 400 && failure.status < 500) break;
      await new Promise((resume) => setTimeout(resume, failure ? 2000 : 300));
    }
    isSending.current = false;
  }, [callId, key]);
  useEffect(() => void send(), [send]);

  const type = (typed: string) => {
    sessionStorage.setItem(key, typed);
    setText(typed);
    setStatus((old) => (old.startsWith("Not") ? old : "Saving…"));
    void send();
  };
  return { text, status, type };
}
