import { useEffect, useState } from "preact/hooks";

interface Notice {
  text: string;
  tone: "error" | "done";
}

let show: ((notice: Notice | null) => void) | undefined;

export const notify = (text: string, tone: Notice["tone"] = "done") => show?.({ text, tone });

/** Shows the result of the user's latest action. */
export function Notices() {
  const [notice, setNotice] = useState<Notice | null>(null);
  useEffect(() => {
    show = setNotice;
  }, []);
  useEffect(() => {
    const timer = setTimeout(() => setNotice(null), notice?.tone === "error" ? 8000 : 4000);
    return () => clearTimeout(timer);
  }, [notice]);
  return (
    <div class="notices" role="status">
      {notice && <p class={notice.tone}>{notice.text}</p>}
    </div>
  );
}
