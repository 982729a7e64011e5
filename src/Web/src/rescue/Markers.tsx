import { useState } from "preact/hooks";
import { act } from "../api/client";
import { label } from "../format";
import { Button, Field, submitted } from "../parts/widgets";
import type { PaneProps } from "./context";
import type { Marker } from "./types";
import { newId, share } from "./values";

const kinds: Marker["kind"][] = ["place", "base", "hazard", "clue"];

export function Markers({ operation, path, ask }: PaneProps) {
  const [kind, setKind] = useState("place");
  const place = (marker: Omit<Marker, "at">, placed?: () => void) =>
    ask({
      prompt: `Click where “${marker.name}” is.`,
      point: async (at) => {
        if (await act("POST", `${path}/markers`, { ...marker, at })) placed?.();
      },
    });
  const add = submitted(({ name = "", team, reliability = "50" }, form) =>
    place(
      { id: newId(), name, kind: kind as Marker["kind"], team: team || null, reliability: Number(reliability) / 100 },
      () => {
        form.querySelector("input")!.value = "";
      },
    ),
  );
  const teamName = (id: string | null) => operation.teams.find(({ team }) => team.id === id)?.team.name;

  return (
    <>
      <h3>Points of interest</h3>
      <ul class="cards">
        {operation.markers.map((marker) => (
          <li key={marker.id} class="row">
            <b>{marker.name}</b>
            <span class="muted spacer">
              {marker.kind === "clue" ? `clue, ${share(marker.reliability)} reliable` : marker.kind}
              {marker.team && `, for ${teamName(marker.team)}`}
            </span>
            <Button onClick={() => place(marker)}>Move</Button>
            <Button onClick={() => act("DELETE", `${path}/parts/${marker.id}`)}>Remove</Button>
          </li>
        ))}
      </ul>
      <form class="fields" aria-label="New point" onSubmit={add}>
        <Field name="What it is">
          <input name="name" required maxLength={100} />
        </Field>
        <Field name="Kind">
          <select value={kind} onChange={(event) => setKind(event.currentTarget.value)}>
            {kinds.map((each) => (
              <option key={each} value={each}>
                {label(each)}
              </option>
            ))}
          </select>
        </Field>
        <TeamChoice operation={operation} name="For" />
        {kind === "clue" && (
          <Field name="Chance that it is theirs, %">
            <input name="reliability" type="number" min={0} max={99} required defaultValue="50" />
          </Field>
        )}
        <button class="wide">Place it on the map</button>
      </form>
    </>
  );
}

export const TeamChoice = ({ operation, name }: Pick<PaneProps, "operation"> & { name: string }) => (
  <Field name={name}>
    <select name="team">
      <option value="">Everyone</option>
      {operation.teams.map(({ team }) => (
        <option key={team.id} value={team.id}>
          {team.name}
        </option>
      ))}
    </select>
  </Field>
);
