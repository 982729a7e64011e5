import { act } from "../api/client";
import { phoneNumber } from "../format";
import { Badge, Button, Empty, Field, Loaded, submitted } from "../parts/widgets";
import type { PaneProps } from "./context";
import { usePeople } from "./People";
import type { Attendance } from "./types";

/** The call-out, and how each person has answered it. */
export function CallOut({ operation, path }: PaneProps) {
  const people = usePeople();
  const { participants } = operation;
  const count = (wanted: Attendance) => participants.filter(({ attendance }) => attendance === wanted).length;
  const attendanceOf = (id: string) => participants.find(({ person }) => person.id === id)?.attendance;
  const note = (id: string, attendance: Attendance) => act("PUT", `${path}/participants/${id}`, { attendance });
  const call = submitted(({ text }, form) =>
    act("POST", `${path}/call-out`, { text, people: new FormData(form).getAll("people") }),
  );

  return (
    <>
      {participants.length > 0 && (
        <p class="tally" role="status">
          {count("accepted")} accepted, {count("declined")} declined, {count("called")} yet to answer
        </p>
      )}
      <ul class="cards">
        {participants.map(({ person, attendance, link, isTextOwed, textFault }) => (
          <li key={person.id} aria-label={person.name}>
            <div class="row">
              <b>{person.name}</b> <Badge word={attendance} />
              <span class="spacer" />
              {attendance === "accepted" ? (
                <Button onClick={() => note(person.id, "stood-down")}>Stand down</Button>
              ) : (
                <Button title="They have answered some other way" onClick={() => note(person.id, "accepted")}>
                  Is coming
                </Button>
              )}
            </div>
            <p class="muted">
              {[phoneNumber(person.phone), ...person.skills].join(" · ")} · <a href={link}>their link</a>
              {isTextOwed && " · sending a text…"}
            </p>
            {textFault && <p class="urgent">Text not delivered: {textFault}</p>}
          </li>
        ))}
      </ul>
      <h3>Call out</h3>
      <Loaded resource={people}>
        {(all) => {
          const callable = all.filter(({ id }) => attendanceOf(id) !== "accepted");
          return callable.length === 0 ? (
            <Empty>
              There is nobody else on the list of <a href="#people">people</a>.
            </Empty>
          ) : (
            <form key={participants.length} class="stack" onSubmit={call}>
              {callable.map(({ id, name, skills, available }) => (
                <label key={id} class="choice">
                  <input type="checkbox" name="people" value={id} defaultChecked={available && !attendanceOf(id)} />
                  {name} <span class="muted">{[...skills, ...(available ? [] : ["not available"])].join(", ")}</span>
                </label>
              ))}
              <Field name="Text">
                <input name="text" maxLength={500} placeholder={operation.name} />
              </Field>
              <button class="main">Send the call-out</button>
            </form>
          );
        }}
      </Loaded>
    </>
  );
}
