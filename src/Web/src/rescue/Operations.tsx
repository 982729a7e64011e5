import { act } from "../api/client";
import { dateOf } from "../format";
import { Badge, Empty, Field, Panel, submitted, Table } from "../parts/widgets";
import { useRescue } from "./context";

export async function openOperation(path: string, body?: object): Promise<void> {
  const opened = await act<{ id: string }>("POST", path, body);
  if (opened) location.hash = `operation/${opened.value.id}`;
}

export function Operations() {
  const { board } = useRescue();
  return (
    <main class="page">
      <Panel title="Operations" count={board.operations.filter(({ closedAt }) => !closedAt).length}>
        <form class="row filters" onSubmit={submitted((fields) => openOperation("/operations", fields))}>
          <Field name="Name" wide>
            <input name="name" required maxLength={100} placeholder="Walker overdue at the north trailhead" />
          </Field>
          <button class="main">Open an operation</button>
        </form>
        {board.operations.length === 0 ? (
          <Empty>There are none yet. One also opens when a call-taker hands an incident over.</Empty>
        ) : (
          <Table name="Operations" columns={["Name", "State", "Opened", "By", "People out", "Report"]}>
            {board.operations.map(({ id, name, from, openedAt, closedAt, out }) => (
              <tr key={id}>
                <th scope="row">
                  <a href={`#operation/${id}`}>{name}</a>
                </th>
                <td>
                  <Badge word={closedAt ? "closed" : "active"} />
                </td>
                <td>{dateOf(openedAt)}</td>
                <td>{from}</td>
                <td>{out}</td>
                <td>
                  <a href={`#report/${id}`}>Report</a>
                </td>
              </tr>
            ))}
          </Table>
        )}
      </Panel>
    </main>
  );
}
