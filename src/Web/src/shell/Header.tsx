import { useState } from "preact/hooks";
import { act } from "../api/client";
import { Badge, Button } from "../parts/widgets";
import icon from "../styles/icon.svg";
import { useConsole } from "./context";
import { applyTheme, currentTheme } from "./theme";

const headsetLabels = { off: "Headset off", connecting: "Headset…", on: "Headset on" };

export const setStatus = (name: string, status: "available" | "away") =>
  act("PUT", `/call-takers/${encodeURIComponent(name)}/status`, { status });

export function Header({ pages, current, signedOut }: { pages: string[]; current: string; signedOut: () => void }) {
  const { setup, board, headset } = useConsole();
  const [theme, setTheme] = useState(currentTheme);
  const me = board.callTakers.find(({ name }) => name === setup.name);
  const canResume = me?.away || me?.status === "wrap-up";
  const otherTheme = theme === "dark" ? "light" : "dark";
  const switchTheme = () => {
    applyTheme(otherTheme);
    setTheme(otherTheme);
  };

  return (
    <header class="top">
      <h1>
        <img src={icon} alt="" /> {setup.psap}
      </h1>
      <nav aria-label="Pages">
        {pages.map((name) => (
          <a key={name} href={`#${name.toLowerCase()}`} aria-current={name === current ? "page" : undefined}>
            {name}
          </a>
        ))}
      </nav>
      <div class="me" role="group" aria-label="My status">
        <b>{setup.name}</b>
        <Badge word={me?.status ?? "offline"} />
        <Button shortcut="S" onClick={() => setStatus(setup.name, canResume ? "available" : "away")}>
          {canResume ? "Go available" : "Step away"}
        </Button>
        <Button pressed={headset.state !== "off"} onClick={headset.state === "off" ? headset.start : headset.stop}>
          {headsetLabels[headset.state]}
        </Button>
      </div>
      <Button tone="plain" onClick={switchTheme}>
        {otherTheme === "dark" ? "Dark" : "Light"}
      </Button>
      <Button tone="plain" onClick={async () => (await act("POST", "/logout")) && signedOut()}>
        Sign out
      </Button>
    </header>
  );
}
