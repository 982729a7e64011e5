import { useState } from "preact/hooks";
import { act, useResource } from "../api/client";
import { phoneNumber } from "../format";
import { Button, Empty, Field, Loaded, Panel, submitted, Table } from "../parts/widgets";
import { useRescue } from "./context";
import type { Person } from "./types";
import { listIn, newId } from "./values";

export const usePeople = () => useResource<Person[]>("/people", useRescue().board.version);

export function People() {
  const people = usePeople();
  const [editing, setEditing] = useState<Person | null>(null);
  const save = submitted(async ({ name, phone, skills }, form) => {
    const person = { id: newId(), available: true, ...editing, name, phone, skills: listIn(skills) };
    if (await act("POST", "/people", person)) {
      form.reset();
      setEditing(null);
    }
  });

  return (
    <main class="page">
      <Panel title="People" count={people.value?.length}>
        <form key={editing?.id} class="row filters" onSubmit={save}>
          <Field name="Name">
            <input name="name" required defaultValue={editing?.name} />
          </Field>
          <Field name="Mobile number">
            <input name="phone" type="tel" required defaultValue={editing?.phone} />
          </Field>
          <Field name="Skills" wide>
            <input name="skills" placeholder="first aid, dog handler, rope" defaultValue={editing?.skills.join(", ")} />
          </Field>
          <button class="main">{editing ? "Save" : "Add"}</button>
          {editing && <Button onClick={() => setEditing(null)}>Cancel</Button>}
        </form>
        <Loaded resource={people}>
          {(all) =>
            all.length === 0 ? (
              <Empty>Add those who can be called out.</Empty>
            ) : (
              <Table name="People" columns={["Name", "Mobile number", "Skills", "Available", "Change"]}>
                {all.map((person) => (
                  <tr key={person.id}>
                    <th scope="row">{person.name}</th>
                    <td>{phoneNumber(person.phone)}</td>
                    <td>{person.skills.join(", ")}</td>
                    <td>
                      <input
                        type="checkbox"
                        aria-label={`${person.name} is available`}
                        checked={person.available}
                        onChange={(event) => act("POST", "/people", { ...person, available: event.currentTarget.checked })}
                      />
                    </td>
                    <td>
                      <div class="row">
                        <Button onClick={() => setEditing(person)}>Edit</Button>
                        <Button
                          onClick={() => {
                            if (confirm(`Remove ${person.name}?`)) void act("DELETE", `/people/${person.id}`);
                          }}
                        >
                          Remove
                        </Button>
                      </div>
                    </td>
                  </tr>
                ))}
              </Table>
            )
          }
        </Loaded>
      </Panel>
    </main>
  );
}
