import type { JSX } from 'preact';
import { type Scale, share } from '../figures/scale';

export interface Series {
  name: string;
  /** Each line is a run of `[x, y]`. */
  lines: [number, number][][];
}

interface Props {
  label: string;
  series: Series[];
  x: Scale;
  /** `low` is at the bottom. */
  y: Scale;
  ticks: [value: number, text: string][];
  ends: [string, string];
}

const MAX_DOTS = 150;

/** Lines that differ in their dashes as well as in colour. */
export function Chart({ label, series, x, y, ticks, ends }: Props): JSX.Element {
  const across = (value: number): number => Math.round(54 + 336 * share(value, x));
  const up = (value: number): number => Math.round(142 - 132 * share(value, y));
  return (
    <figure class="chart">
      <svg viewBox="0 0 400 170" role="img" aria-label={label}>
        {ticks.map(([value, text]) => (
          <g>
            <line x1="46" x2="400" y1={up(value)} y2={up(value)} />
            <text x="40" y={up(value) + 4} text-anchor="end">
              {text}
            </text>
          </g>
        ))}
        {series.map(({ lines }, index) =>
          lines.map((line) => (
            <g class={`series s${index % 6}`}>
              <polyline points={line.map(([a, b]) => `${across(a)},${up(b)}`).join(' ')} />
              {(series.length < 3 || line.length === 1) &&
                x.high - x.low < MAX_DOTS &&
                line.map(([a, b]) => <circle cx={across(a)} cy={up(b)} r="2.5" />)}
            </g>
          )),
        )}
        <text x="50" y="166">
          {ends[0]}
        </text>
        <text x="394" y="166" text-anchor="end">
          {ends[1]}
        </text>
      </svg>
      {series.length > 1 && (
        <figcaption>
          {series.map(({ name }, index) => (
            <span>
              <svg viewBox="0 0 30 8" aria-hidden="true" class={`series s${index % 6}`}>
                <polyline points="0,4 30,4" />
              </svg>
              {name}
            </span>
          ))}
        </figcaption>
      )}
    </figure>
  );
}
