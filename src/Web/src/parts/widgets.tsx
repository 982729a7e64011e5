import type { ComponentChildren } from "preact";
import type { Resource } from "../api/client";
import { useNow } from "../api/live";
import { ago, elapsed, label } from "../format";

interface ButtonProps {
  children: ComponentChildren;
  onClick: () => unknown;
  tone?: "go" | "stop" | "plain" | "main";
  /** The letter or digit that presses it together with Alt. */
  shortcut?: string;
  disabled?: boolean;
  pressed?: boolean;
  title?: string;
}

export function Button({ children, onClick, tone, shortcut, disabled, pressed, title }: ButtonProps) {
  return (
    <button
      type="button"
      class={tone}
      onClick={onClick}
      disabled={disabled}
      aria-pressed={pressed}
      aria-keyshortcuts={shortcut && `Alt+${shortcut}`}
      title={[title, shortcut && `Alt+${shortcut}`].filter(Boolean).join(" · ") || undefined}
    >
      {children}
      {shortcut && <kbd aria-hidden="true">{shortcut}</kbd>}
    </button>
  );
}

/** A status, a state or an outcome, as a word on its colour. */
export const Badge = ({ word }: { word: string }) => <span class={`badge ${word}`}>{label(word)}</span>;

/** A running clock, which turns urgent after `urgentAfter` seconds. */
export function Timer({ since, urgentAfter = Infinity }: { since: string; urgentAfter?: number }) {
  const now = useNow();
  return <span class={`timer ${now - Date.parse(since) > urgentAfter * 1000 ? "urgent" : ""}`}>{elapsed(since, now)}</span>;
}

export const Age = ({ of }: { of: string }) => <>{ago(of, useNow())}</>;

export const Empty = ({ children }: { children: ComponentChildren }) => <p class="empty">{children}</p>;

/** Shows a resource once it has come, and why if it cannot. */
export function Loaded<T>({ resource, children }: { resource: Resource<T>; children: (value: T) => ComponentChildren }) {
  return <>{resource.value === undefined ? <Empty>{resource.error ?? "Loading…"}</Empty> : children(resource.value)}</>;
}

export function Field({ name, children, wide }: { name: string; children: ComponentChildren; wide?: boolean }) {
  return (
    <label class={`field ${wide ? "wide" : ""}`}>
      <span>{name}</span>
      {children}
    </label>
  );
}

/** A submit handler that gets the form's fields as text. */
export function submitted(handle: (fields: Record<string, string>, form: HTMLFormElement) => unknown) {
  return (event: Event) => {
    event.preventDefault();
    const form = event.currentTarget as HTMLFormElement;
    handle(Object.fromEntries(new FormData(form)) as Record<string, string>, form);
  };
}

export function Table({ name, columns, children }: { name: string; columns: string[]; children: ComponentChildren }) {
  return (
    <table aria-label={name}>
      <thead>
        <tr>
          {columns.map((column) => (
            <th key={column}>{column}</th>
          ))}
        </tr>
      </thead>
      <tbody>{children}</tbody>
    </table>
  );
}

export function Panel({ title, count, children }: { title: string; count?: number; children: ComponentChildren }) {
  return (
    <section class="panel" aria-label={title}>
      <h2>
        {title} {count ? <span class="count">{count}</span> : null}
      </h2>
      {children}
    </section>
  );
}
