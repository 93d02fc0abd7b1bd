import type { JSX } from 'preact';
import type { Bounds } from '../../nodes/contract/desk';
import { usePage } from '../state/page';

export function Histogram({ bounds: { shortest, longest, histogram } }: { bounds: Bounds }): JSX.Element {
  const { t, format } = usePage();
  const across = (seconds: number): number => 8 + (384 * Math.min(seconds, histogram.length)) / histogram.length;
  const most = Math.max(1, ...histogram);
  const step = 10 * Math.ceil(histogram.length / 110);
  return (
    <figure class="chart">
      <svg viewBox="0 0 400 170" role="img" aria-label={t('bounds.histogram')}>
        <rect class="window" x={across(shortest)} width={across(longest) - across(shortest)} y="18" height="130" />
        {histogram.map((count, second) => {
          // The root keeps a handful of strays visible beside hundreds of laps.
          const height = 125 * Math.sqrt(count / most);
          return (
            <g>
              {count > 0 && (
                <rect class="bar" x={across(second)} width={across(1) - 8} y={148 - height} height={height} />
              )}
              {second % step === 0 && (
                <text x={across(second)} y="164" text-anchor="middle">
                  {second}
                </text>
              )}
            </g>
          );
        })}
        {[shortest, longest].map((bound) => (
          <g class="bound">
            <path d={`M${across(bound)} 16V148`} />
            <text x={across(bound)} y="12" text-anchor="middle">
              {format.number(bound)} s
            </text>
          </g>
        ))}
      </svg>
      <figcaption class="dim">{t('bounds.histogram')}</figcaption>
    </figure>
  );
}
