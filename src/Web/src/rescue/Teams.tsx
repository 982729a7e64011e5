import { useState } from "preact/hooks";
import { act } from "../api/client";
import { ago } from "../format";
import { notify } from "../notices/Notices";
import { FileButton } from "../parts/FileButton";
import { Badge, Button, Empty, Field, submitted } from "../parts/widgets";
import type { PaneProps } from "./context";
import { colourOf } from "./layers";
import type { Team } from "./types";
import { listIn, newId } from "./values";

function TeamForm({ operation, path, team, done }: Omit<PaneProps, "ask"> & { team: Team; done: () => void }) {
  const isNew = !operation.teams.some((known) => known.team.id === team.id);
  const save = submitted(async ({ name, callsigns, width, terminal }, form) => {
    const changed = {
      id: team.id,
      name,
      members: new FormData(form).getAll("members"),
      callsigns: listIn(callsigns),
      sweepWidthMetres: Number(width),
      terminal: terminal ? Number(terminal) : null,
    };
    if (await act("POST", `${path}/teams`, changed)) done();
  });
  return (
    <form class="fields" aria-label="Team" onSubmit={save}>
      <Field name="Name">
        <input name="name" required defaultValue={team.name} />
      </Field>
      <Field name="The team's sweep width, m">
        <input name="width" type="number" min={1} required defaultValue={`${team.sweepWidthMetres}`} />
      </Field>
      {operation.participants
        .filter(({ person, attendance }) => attendance === "accepted" || team.members.includes(person.id))
        .map(({ person }) => (
          <label key={person.id} class="choice wide">
            <input type="checkbox" name="members" value={person.id} defaultChecked={team.members.includes(person.id)} />
            {person.name} <span class="muted">{person.skills.join(", ")}</span>
          </label>
        ))}
      <Field name="APRS callsigns">
        <input name="callsigns" placeholder="N0CALL-7" defaultValue={team.callsigns.join(", ")} />
      </Field>
      <Field name="SARONTAR terminal">
        <input name="terminal" type="number" min={1} max={90} defaultValue={`${team.terminal ?? ""}`} />
      </Field>
      <div class="row wide">
        <button class="main">Save team</button>
        <Button onClick={done}>Cancel</Button>
        {!isNew && (
          <Button
            onClick={async () => {
              if (await act("DELETE", `${path}/parts/${team.id}`)) done();
            }}
          >
            Remove
          </Button>
        )}
      </div>
    </form>
  );
}

export function Teams({ operation, path }: PaneProps) {
  const [editing, setEditing] = useState<Team | null>(null);
  const upload = async (team: Team, file: File) => {
    const taken = await act<{ added: number; duplicates: number; refused: number }>(
      "POST",
      `${path}/gpx?team=${team.id}`,
      file,
    );
    if (taken) {
      const { added, duplicates, refused } = taken.value;
      notify(
        `${added} points added; ${duplicates} known already; ${refused} with no time, or from outside the operation's.`,
      );
    }
  };
  const name = `Team ${operation.teams.length + 1}`;
  const add = () => setEditing({ id: newId(), name, members: [], callsigns: [], sweepWidthMetres: 60, terminal: null });
  if (editing) return <TeamForm operation={operation} path={path} team={editing} done={() => setEditing(null)} />;

  return (
    <>
      {operation.teams.length === 0 && <Empty>Make teams of those who have accepted.</Empty>}
      <ul class="cards">
        {operation.teams.map(({ team, sector, progress }) => (
          <li key={team.id} aria-label={team.name}>
            <div class="row">
              <b class={`swatch ${colourOf(operation, team.id)}`}>{team.name}</b> <Badge word={progress} />
              <span class="spacer" />
              <FileButton accept=".gpx" onFile={(file) => upload(team, file)}>
                Add GPX
              </FileButton>
              <Button onClick={() => setEditing(team)}>Edit</Button>
            </div>
            {operation.trackers
              .filter((tracker) => tracker.team === team.id)
              .map(({ id, name: who, latest, isStale }) => (
                <p key={id}>
                  {who} <span class="muted">{latest ? ago(latest.at, Date.parse(operation.at)) : "not yet heard"}</span>{" "}
                  {isStale && <Badge word="stale" />}
                </p>
              ))}
            <Field name={`Sector of ${team.name}`}>
              <select
                value={sector ?? ""}
                onChange={(event) =>
                  act("PUT", `${path}/teams/${team.id}/sector`, { sector: event.currentTarget.value || null })
                }
              >
                <option value="">None</option>
                {operation.sectors.map(({ sector: each }) => (
                  <option key={each.id} value={each.id}>
                    {each.id === operation.plan.suggested ? `${each.name} (suggested)` : each.name}
                  </option>
                ))}
              </select>
            </Field>
          </li>
        ))}
      </ul>
      <Button tone="main" onClick={add}>
        Add a team
      </Button>
    </>
  );
}
