import type { JSX } from 'preact';
import type { Result } from '../../nodes/contract/race';
import { nameOf } from '../figures/format';
import { positionsByLap } from '../figures/race';
import { emsOf } from '../figures/tv-layout';

const CHARTED_CARS = 20;
const BOX = { width: 640, left: 28, names: 190, below: 22 };
const NAME_EMS = 13;

/** A long name is written smaller, and never cut. */
const sizeOf = (name: string): string => `${Math.min(1, NAME_EMS / emsOf(name)).toFixed(2)}em`;

/** Each car's position at the end of each lap. A line runs on to its car's place in the result, where its name stands. */
export function PositionChart({ results, label }: { results: Result[]; label: string }): JSX.Element | null {
  const cars = results.filter(({ lapsMs }) => lapsMs.length > 0).slice(0, CHARTED_CARS);
  const most = Math.max(0, ...cars.map(({ lapsMs }) => lapsMs.length));
  if (most < 2 || cars.length < 2) return null;
  const namesAt = BOX.width - BOX.names;
  const lineHeight = cars.length > 8 ? 18 : 28;
  const across = (lap: number): number => Math.round(BOX.left + ((namesAt - 20 - BOX.left) * (lap - 1)) / (most - 1));
  const down = (position: number): number => lineHeight * position - lineHeight / 2;
  const height = lineHeight * cars.length + BOX.below;
  return (
    <figure class="chart positions">
      <figcaption>{label}</figcaption>
      <svg viewBox={`0 0 ${BOX.width} ${height}`} role="img" aria-label={label}>
        {positionsByLap(cars).map((line, index) => {
          const points = line.map(([lap, position]) => `${across(lap)},${down(position)}`);
          const y = down(index + 1);
          const name = nameOf(cars[index] as Result);
          return (
            <g>
              <text x={BOX.left - 10} y={y + 4} text-anchor="end">
                {index + 1}
              </text>
              <g class={`series s${index % 6}`}>
                <polyline points={points.join(' ')} />
                <path d={`M${points[points.length - 1]}L${namesAt - 12},${y}h8`} />
                <text x={namesAt} y={y + 4}>
                  <tspan font-size={sizeOf(name)}>{name}</tspan>
                </text>
              </g>
            </g>
          );
        })}
        <text x={across(1)} y={height - 4}>
          1
        </text>
        <text x={across(most)} y={height - 4} text-anchor="end">
          {most}
        </text>
      </svg>
    </figure>
  );
}
