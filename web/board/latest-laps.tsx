import type { JSX } from 'preact';
import type { Row } from '../../nodes/contract/laps';
import { nameOf } from '../figures/format';
import { markOf } from '../figures/ranking';
import { LapTime } from '../parts/lap-time';
import { usePage } from '../state/page';
import { valuesOf } from '../state/patch';

/** The latest laps of these drivers, who are ranked. */
export function LatestLaps({ rows }: { rows: Row[] }): JSX.Element {
  const { live, t } = usePage();
  const laps = valuesOf(live.latest).sort((a, b) => b.order - a.order);
  return (
    <section>
      <h2>{t(live.gate.isRuns ? 'latestRuns' : 'latest')}</h2>
      <table class="latest">
        <tbody>
          {laps.map((lap) => {
            const row = rows.find(({ key }) => key === lap.key);
            return (
              row &&
              !lap.struck && (
                <tr key={lap.order}>
                  <td class="name">
                    <bdi>{nameOf(row)}</bdi>
                    {lap.doubt && <small class="below">{t(`doubt.${lap.doubt}`)}</small>}
                  </td>
                  <td class="count dim">{lap.lapNumber}</td>
                  <td>
                    <LapTime ms={lap.lapTimeMs} mark={markOf(lap, row, rows[0]?.bestMs)} doubt={lap.doubt} />
                  </td>
                </tr>
              )
            );
          })}
        </tbody>
      </table>
    </section>
  );
}
