import type { JSX } from 'preact';
import type { Result } from '../../nodes/contract/race';
import { nameOf } from '../figures/format';
import { usePage } from '../state/page';

const DRIVERS_PER_TABLE = 10;

/** Every lap of a race, with a column for each driver. Lap 0 is the run to the line, so that each column adds up to its total. */
export function LapSheet({ results, from = 0 }: { results: Result[]; from?: number }): JSX.Element {
  const { t, format } = usePage();
  const tableCount = Math.ceil(results.length / DRIVERS_PER_TABLE);
  const perTable = Math.ceil(results.length / tableCount);
  const tables = Array.from({ length: tableCount }, (_, index) =>
    results.slice(index * perTable, (index + 1) * perTable),
  );
  const cell = ({ lapsMs, bestMs, untimed }: Result, index: number): JSX.Element => {
    const lapMs = lapsMs[index];
    if (lapMs === undefined) return <td />;
    if (untimed.includes(index + 1)) return <td class="dim">≈{format.time(lapMs)}</td>;
    const isBest = lapMs === bestMs && lapsMs.indexOf(lapMs) === index;
    return <td class={isBest ? 'strong fastest' : undefined}>{format.time(lapMs)}</td>;
  };
  return (
    <>
      {tables.map((cars) => (
        <div class="every-lap" tabIndex={0} role="group" aria-label={t('allLaps')}>
          <table>
            <thead>
              <tr>
                <th>{t('lap')}</th>
                {cars.map((car) => (
                  <th>
                    <bdi>{nameOf(car)}</bdi>
                  </th>
                ))}
              </tr>
            </thead>
            <tbody>
              {from === 0 && cars.some(({ lineMs }) => lineMs > 0) && (
                <tr class="dim">
                  <th>{t('race.toTheLine')}</th>
                  {cars.map(({ lineMs }) => (
                    <td>{lineMs > 0 && format.time(lineMs)}</td>
                  ))}
                </tr>
              )}
              {Array.from({ length: Math.max(...cars.map(({ lapsMs }) => lapsMs.length)) - from }, (_, row) => (
                <tr>
                  <th>{from + row + 1}</th>
                  {cars.map((car) => cell(car, from + row))}
                </tr>
              ))}
            </tbody>
          </table>
        </div>
      ))}
    </>
  );
}
