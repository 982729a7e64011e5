import { Fragment } from "preact";
import { useState } from "preact/hooks";
import { act } from "../api/client";
import { timeOf } from "../format";
import { Button, Field, submitted, Table } from "../parts/widgets";
import type { PaneProps } from "./context";
import { Markers } from "./Markers";
import type { Sector, SectorOdds } from "./types";
import { hectares, newId, share } from "./values";

const outlinePrompt = "Click the sector's corners in turn.";

function SectorForm({ odds, path, ask, done }: Omit<PaneProps, "operation"> & { odds: SectorOdds; done: () => void }) {
  const { sector } = odds;
  const change = (to: Partial<Sector>) => act("POST", `${path}/sectors`, { ...sector, ...to });
  const save = submitted(async ({ name, weight }) => {
    if (await change({ name, weight: Number(weight) })) done();
  });
  const declare = submitted(async ({ detection }) => {
    if (
      await act("POST", `${path}/sectors/${sector.id}/searched`, { detection: detection ? Number(detection) / 100 : null })
    )
      done();
  });
  return (
    <>
      <form class="row filters" onSubmit={declare}>
        <Field name="This search's detection, %" wide>
          <input name="detection" type="number" min={0} max={99} placeholder="From the trails" />
        </Field>
        <button class="main">Searched, nobody found</button>
      </form>
      <form class="fields" onSubmit={save}>
        <Field name="Name">
          <input name="name" required defaultValue={sector.name} />
        </Field>
        <Field name="Weight: 2 is twice as likely">
          <input name="weight" type="number" min={0.01} max={100} step="any" required defaultValue={`${sector.weight}`} />
        </Field>
        <div class="row wide">
          <button>Save</button>
          <Button onClick={() => ask({ prompt: outlinePrompt, outline: (corners) => change({ corners }) })}>Redraw</Button>
          <Button
            onClick={() => {
              if (confirm(`Remove ${sector.name}?`)) void act("DELETE", `${path}/parts/${sector.id}`);
            }}
          >
            Remove
          </Button>
        </div>
      </form>
    </>
  );
}

/** The sectors with their odds, and the points of interest. */
export function Plan({ operation, path, ask }: PaneProps) {
  const { sectors, plan, subject } = operation;
  const [open, setOpen] = useState<string | null>(null);
  const suggested = sectors.find(({ sector }) => sector.id === plan.suggested)?.sector;
  const draw = () => {
    const names = Array.from({ length: sectors.length + 1 }, (_, index) => `S${index + 1}`);
    const name = names.find((free) => !sectors.some(({ sector }) => sector.name === free));
    ask({ prompt: outlinePrompt, outline: (corners) => act("POST", `${path}/sectors`, { id: newId(), name, corners }) });
  };

  return (
    <>
      {!subject.lastKnown && <p class="notice">Give a last known position under Details, to get probabilities.</p>}
      {suggested && <p class="tally">Suggested next: {suggested.name}</p>}
      {sectors.length > 0 && (
        <Table name="Sectors" columns={["Sector", "Area", "Probability", "Detection", "Searched"]}>
          {sectors.map((odds) => (
            <Fragment key={odds.sector.id}>
              <tr aria-current={open === odds.sector.id}>
                <th scope="row">
                  <Button tone="plain" onClick={() => setOpen(open === odds.sector.id ? null : odds.sector.id)}>
                    {odds.sector.name}
                  </Button>
                </th>
                <td>{hectares(odds.squareMetres)}</td>
                <td>{share(odds.probability)}</td>
                <td title={`Coverage ${odds.coverage.toFixed(2)}`}>{share(odds.detection)}</td>
                <td title={odds.searched ? timeOf(odds.searched.at) : undefined}>
                  {odds.searched ? `at ${share(odds.searched.detection)}` : "–"}
                </td>
              </tr>
              {open === odds.sector.id && (
                <tr>
                  <td colSpan={5}>
                    <SectorForm odds={odds} path={path} ask={ask} done={() => setOpen(null)} />
                  </td>
                </tr>
              )}
            </Fragment>
          ))}
        </Table>
      )}
      {plan.elsewhere !== null && sectors.length > 0 && (
        <p class="muted padded">
          Outside all sectors: {share(plan.elsewhere)}. The searches declared so far had a {share(plan.success)} chance.
          These are estimates from distance alone, and know nothing of the ground.
        </p>
      )}
      <Button tone="main" onClick={draw}>
        Draw a sector
      </Button>
      <Markers operation={operation} path={path} ask={ask} />
    </>
  );
}
