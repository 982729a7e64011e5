import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { act } from "../api/client";
import { Button } from "../parts/widgets";
import icon from "../styles/icon.svg";
import { applyTheme, currentTheme } from "./theme";

interface Props {
  title: string;
  pages: string[];
  current: string;
  /** A number to show beside a page's name. */
  counts?: Record<string, number>;
  signedOut: () => void;
  /** Who is signed in, and their own controls. */
  children: ComponentChildren;
}

export function TopBar({ title, pages, current, counts, signedOut, children }: Props) {
  const [theme, setTheme] = useState(currentTheme);
  const otherTheme = theme === "dark" ? "light" : "dark";
  const switchTheme = () => {
    applyTheme(otherTheme);
    setTheme(otherTheme);
  };

  return (
    <header class="top">
      <h1>
        <img src={icon} alt="" /> {title}
      </h1>
      <nav aria-label="Pages">
        {pages.map((name) => (
          <a key={name} href={`#${name.toLowerCase()}`} aria-current={name === current ? "page" : undefined}>
            {name} {counts?.[name] ? <span class="badge failed">{counts[name]}</span> : null}
          </a>
        ))}
      </nav>
      <div class="me" role="group" aria-label="My status">
        {children}
      </div>
      <Button tone="plain" onClick={switchTheme}>
        {otherTheme === "dark" ? "Dark" : "Light"}
      </Button>
      <Button
        tone="plain"
        onClick={async () => {
          if (await act("POST", "/logout")) signedOut();
        }}
      >
        Sign out
      </Button>
    </header>
  );
}
