import { act } from "../api/client";
import { label, timeOf } from "../format";
import { Field, submitted } from "../parts/widgets";
import type { PaneProps } from "./context";
import { TeamChoice } from "./Markers";

export function Messages({ operation, path }: PaneProps) {
  const send = submitted(async ({ text, team }, form) => {
    if (await act("POST", `${path}/messages`, { text, team: team || null })) form.querySelector("input")!.value = "";
  });
  const teams = operation.teams.map(({ team }) => team);

  return (
    <>
      <form class="row filters" onSubmit={send}>
        <TeamChoice operation={operation} name="To" />
        <Field name="Message" wide>
          <input name="text" required maxLength={500} autocomplete="off" />
        </Field>
        <button class="main">Send</button>
      </form>
      <ul class="cards">
        {operation.messages.toReversed().map(({ id, at, team, text, replies }) => {
          const addressed = teams.filter((each) => team === null || each.id === team);
          const silent = addressed.filter((each) => !replies.some((reply) => reply.team === each.id));
          return (
            <li key={id}>
              <p class="muted">
                {timeOf(at)}, to {team === null ? "everyone" : addressed[0]?.name}
              </p>
              <p>{text}</p>
              <div class="row">
                {replies.map(({ by, reply }) => (
                  <span key={by} class={`badge ${reply}`}>
                    {by}: {label(reply)}
                  </span>
                ))}
                {silent.map((each) => (
                  <span key={each.id} class="badge">
                    {each.name}: no reply
                  </span>
                ))}
              </div>
            </li>
          );
        })}
      </ul>
    </>
  );
}
