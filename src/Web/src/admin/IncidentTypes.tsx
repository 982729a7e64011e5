import { useState } from "preact/hooks";
import { act, useResource } from "../api/client";
import type { IncidentType } from "../api/types";
import { notify } from "../notices/Notices";
import { Button, Field, Panel, submitted } from "../parts/widgets";

const linesIn = (text = "") =>
  text
    .split("\n")
    .map((line) => line.trim())
    .filter(Boolean);

export function IncidentTypes() {
  const [changes, setChanges] = useState(0);
  const [chosen, setChosen] = useState<string | null>(null);
  const types = useResource<IncidentType[]>("/incident-types", changes).value;
  if (!types) return null;

  const open = chosen === null ? types[0] : types.find(({ code }) => code === chosen);
  const replace = async (all: IncidentType[], next: string | null) => {
    if (await act("PUT", "/incident-types", all)) {
      notify("The incident types are saved.");
      setChosen(next);
      setChanges(changes + 1);
    }
  };
  const save = submitted(({ code = "", name = "", spoken, script, procedure }) => {
    const edited = { code, name, spoken: spoken || null, script: linesIn(script), procedure: linesIn(procedure) };
    return replace(open ? types.map((type) => (type === open ? edited : type)) : [...types, edited], code);
  });

  return (
    <Panel title="Incident types" count={types.length}>
      <div class="row">
        {types.map((type) => (
          <Button key={type.code} pressed={type === open} onClick={() => setChosen(type.code)}>
            {type.name}
          </Button>
        ))}
        <Button tone="plain" pressed={!open} onClick={() => setChosen("")}>
          New type
        </Button>
      </div>
      <form key={JSON.stringify(open ?? "")} class="type-form" onSubmit={save}>
        <div class="row filters">
          <Field name="Code">
            <input name="code" required defaultValue={open?.code} />
          </Field>
          <Field name="Shown as">
            <input name="name" required defaultValue={open?.name} />
          </Field>
          <Field name="What the IVR calls it; leave empty if callers should not be asked" wide>
            <input name="spoken" placeholder="a fire" defaultValue={open?.spoken ?? ""} />
          </Field>
        </div>
        <div class="pair">
          <Field name="Questions to ask, one on each line">
            <textarea name="script" rows={5} defaultValue={open?.script?.join("\n")} />
          </Field>
          <Field name="Procedure, one step on each line">
            <textarea name="procedure" rows={5} defaultValue={open?.procedure?.join("\n")} />
          </Field>
        </div>
        <div class="row">
          <button class="main">Save type</button>
          {open && (
            <Button
              onClick={() => {
                if (confirm(`Delete ${open.name}?`))
                  replace(
                    types.filter((type) => type !== open),
                    null,
                  );
              }}
            >
              Delete type
            </Button>
          )}
        </div>
      </form>
    </Panel>
  );
}
