import type { CallDetail } from "../api/types";

/** Crash data and the other blocks that came with the call. */
export function CallData({ blocks }: { blocks: CallDetail["data"] }) {
  return (
    <>
      {blocks.map((block, index) => (
        <section key={index}>
          <h3>{block.title}</h3>
          {block.fault && <p class="muted">{block.fault}</p>}
          <dl class="facts">
            {block.fields.map((field, row) => (
              <div key={row} class={field.isUrgent ? "urgent" : undefined}>
                <dt>{field.label}</dt>
                <dd>{field.value}</dd>
              </div>
            ))}
          </dl>
        </section>
      ))}
    </>
  );
}
