import { useState } from "preact/hooks";
import { act, useResource } from "../api/client";
import type { Account } from "../api/types";
import { label, languageName } from "../format";
import { notify } from "../notices/Notices";
import { Button, Field, Loaded, Panel, submitted, Table } from "../parts/widgets";
import { useConsole } from "../psap/context";
import type { Role } from "../psap/roles";

const roles: Role[] = ["call-taker", "supervisor", "administrator"];
const secretNames = { password: "Console password", sipPassword: "SIP password", token: "Token, good for a year" };

type Secrets = Partial<Record<keyof typeof secretNames, string>>;

const wordsIn = (text = "") => text.split(/[\s,]+/).filter(Boolean);
const pathOf = (name: string) => `/accounts/${encodeURIComponent(name)}`;

export function Accounts() {
  const { setup } = useConsole();
  const [changes, setChanges] = useState(0);
  const [editing, setEditing] = useState<Account | null>(null);
  const [shown, setShown] = useState<{ name: string; secrets: Secrets } | null>(null);
  const accounts = useResource<Account[]>("/accounts", changes);

  const change = async (name: string, method: string, path: string, body?: object) => {
    const answer = await act<Secrets | undefined>(method, path, body);
    if (!answer) return;
    setShown(answer.value ? { name, secrets: answer.value } : null);
    if (!answer.value) notify(method === "DELETE" ? `${name} is deleted.` : `${name} is saved.`);
    setEditing(null);
    setChanges(changes + 1);
  };
  const save = submitted(({ name = "", role, skills, languages }) => {
    const account = { name, role, skills: wordsIn(skills), languages: wordsIn(languages) };
    return editing ? change(name, "PUT", pathOf(name), account) : change(name, "POST", "/accounts", account);
  });

  return (
    <Panel title="Accounts" count={accounts.value?.length}>
      <form key={`${editing?.name} ${changes}`} class="row filters" onSubmit={save}>
        <Field name="Name">
          <input name="name" required defaultValue={editing?.name} readOnly={editing !== null} />
        </Field>
        <Field name="Role">
          <select name="role">
            {roles.map((role) => (
              <option key={role} value={role} selected={role === editing?.role}>
                {label(role)}
              </option>
            ))}
          </select>
        </Field>
        <Field name="Languages" wide>
          <input name="languages" placeholder="en, es" defaultValue={editing?.languages.join(", ")} />
        </Field>
        <Field name="Skills" wide>
          <input name="skills" placeholder="fire, text, video" defaultValue={editing?.skills.join(", ")} />
        </Field>
        <button class="main">{editing ? "Save account" : "Add account"}</button>
        {editing && <Button onClick={() => setEditing(null)}>Cancel</Button>}
      </form>
      {shown && (
        <div class="notice" role="status">
          <b>For {shown.name}. Copy this now; it is not shown again.</b>
          {Object.entries(secretNames).map(
            ([field, name]) =>
              field in shown.secrets && (
                <p key={field}>
                  {name}: <code>{shown.secrets[field as keyof Secrets]}</code>
                </p>
              ),
          )}
        </div>
      )}
      <Loaded resource={accounts}>
        {(all) => (
          <Table name="Accounts" columns={["Name", "Role", "Languages", "Skills", "Change"]}>
            {all.map((account) => {
              const { name } = account;
              return (
                <tr key={name}>
                  <th scope="row">{name}</th>
                  <td>{label(account.role)}</td>
                  <td>{account.languages.map(languageName).join(", ")}</td>
                  <td>{account.skills.join(", ")}</td>
                  <td>
                    <div class="row">
                      <Button onClick={() => setEditing(account)}>Edit</Button>
                      <Button
                        onClick={() => {
                          if (
                            confirm(`Replace both passwords of ${name}? Their phone and tokens stop working until updated.`)
                          )
                            void change(name, "POST", `${pathOf(name)}/passwords`);
                        }}
                      >
                        New passwords
                      </Button>
                      <Button
                        disabled={name === setup.name}
                        title="For a dispatch system's own account"
                        onClick={() => change(name, "POST", `${pathOf(name)}/tokens`)}
                      >
                        New token
                      </Button>
                      <Button
                        disabled={name === setup.name}
                        onClick={() => {
                          if (confirm(`Delete ${name}?`)) void change(name, "DELETE", pathOf(name));
                        }}
                      >
                        Delete
                      </Button>
                    </div>
                  </td>
                </tr>
              );
            })}
          </Table>
        )}
      </Loaded>
    </Panel>
  );
}
