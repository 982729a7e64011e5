const [width, height, left, top, bottom] = [600, 210, 44, 12, 24];

interface Series {
  name: string;
  tone: "first" | "second" | "bad";
  /** Null where there were no calls to take a share of. */
  values: (number | null)[];
  target?: number;
}

interface Props {
  name: string;
  labels: string[];
  series: Series[];
  /** Shares from 0 to 100, drawn as lines; otherwise counts, drawn as bars one in front of the other. */
  isShare?: boolean;
}

export function Chart({ name, labels, series, isShare }: Props) {
  const most = isShare ? 100 : Math.ceil(Math.max(1, ...series.flatMap(({ values }) => values.map(Number))) / 4) * 4;
  const step = (width - left) / labels.length;
  const x = (index: number) => left + (index + 0.5) * step;
  const y = (value: number) => top + (1 - value / most) * (height - top - bottom);
  const unit = isShare ? "%" : "";

  return (
    <figure class="chart">
      <svg viewBox={`0 0 ${width} ${height}`} role="img" aria-label={name}>
        {[0, 1, 2, 3, 4].map((quarter) => (
          <g key={quarter}>
            <line class="grid" x1={left} x2={width} y1={y((most * quarter) / 4)} y2={y((most * quarter) / 4)} />
            <text x={left - 6} y={y((most * quarter) / 4) + 4} text-anchor="end">
              {(most * quarter) / 4 + unit}
            </text>
          </g>
        ))}
        {labels.map(
          (text, index) =>
            index % Math.ceil(labels.length / 8) === 0 && (
              <text key={index} x={x(index)} y={height - 6} text-anchor="middle">
                {text}
              </text>
            ),
        )}
        {series.map(({ name: seriesName, tone, values, target }) => (
          <g key={seriesName} class={tone}>
            {target && <line class="target" x1={left} x2={width} y1={y(target)} y2={y(target)} />}
            {isShare && (
              <path
                d={values
                  .map((value, index) =>
                    value === null ? "" : `${values[index - 1] == null ? "M" : "L"}${x(index)} ${y(value)}`,
                  )
                  .join("")}
              />
            )}
            {values.map((value, index) => {
              const title = <title>{`${labels[index]}: ${seriesName} ${Math.floor(value ?? 0)}${unit}`}</title>;
              if (value === null) return null;
              return isShare ? (
                <circle key={index} cx={x(index)} cy={y(value)} r={tone === "first" ? 3 : 5}>
                  {title}
                </circle>
              ) : (
                <rect key={index} x={x(index) - step * 0.36} y={y(value)} width={step * 0.72} height={y(0) - y(value)}>
                  {title}
                </rect>
              );
            })}
          </g>
        ))}
      </svg>
      <figcaption>
        {series.map(({ name: seriesName, tone, target }) => (
          <span key={seriesName} class={tone}>
            {seriesName + (target ? ` (dashed: the target of ${target}%)` : "")}
          </span>
        ))}
      </figcaption>
    </figure>
  );
}
