import type { JSX } from 'preact';
import type { Row } from '../../nodes/contract/laps';
import { nameOf } from '../figures/format';
import { inClass, markOf, ranked } from '../figures/ranking';
import type { Block } from '../figures/tv-layout';
import { Empty } from '../parts/empty';
import { LapTime } from '../parts/lap-time';
import { usePage } from '../state/page';
import { valuesOf } from '../state/patch';
import { TvColumns } from './tv-columns';

export function TvBoard(): JSX.Element {
  const { live, parameters, t } = usePage();
  const all = ranked(inClass(valuesOf(live.rows), parameters.class ?? ''));
  const { isRuns = false } = live.gate;
  const table = ({ className, from, rows }: Block<Row>): JSX.Element => {
    const fastestMs = inClass(all, className)[0]?.bestMs;
    return (
      <table class="board">
        <thead>
          <tr>
            <th class="rank">#</th>
            <th class="name">{className || t('driver')}</th>
            <th class="count">{t(isRuns ? 'runs' : 'laps')}</th>
            <th>{t('last')}</th>
            <th>{t('best')}</th>
          </tr>
        </thead>
        <tbody>
          {rows.map((row, index) => (
            <tr key={row.key}>
              <td class="rank">{from + index}</td>
              <td class="name">
                {row.onTrack && !isRuns && (
                  <i class="out" role="img" aria-label={t('onTrack')}>
                    ●
                  </i>
                )}
                <bdi>{nameOf(row)}</bdi>
              </td>
              <td class="count">{row.laps}</td>
              <td>
                <LapTime ms={row.lastMs} mark={markOf(row.last, row, fastestMs)} doubt={row.last?.doubt} />
              </td>
              <td class="strong">
                <LapTime ms={row.bestMs} />
              </td>
            </tr>
          ))}
        </tbody>
      </table>
    );
  };
  return all.length > 0 ? <TvColumns rows={all} table={table} /> : <Empty />;
}
