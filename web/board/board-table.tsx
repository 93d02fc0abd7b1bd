import type { JSX } from 'preact';
import type { Row, Who } from '../../nodes/contract/laps';
import { nameOf, NOTHING } from '../figures/format';
import { markOf } from '../figures/ranking';
import { CarName } from '../parts/car-name';
import { LapTime, SIGNS } from '../parts/lap-time';
import { linkTo } from '../state/address';
import { usePage } from '../state/page';

interface Props {
  /** They are ranked. */
  rows: Row[];
  /** These cars are on their first lap. */
  newcomers?: (Who & { key: string })[];
  /** It is given for a session that is not live. */
  session?: string;
  isRuns: boolean;
}

export function BoardTable({ rows, newcomers = [], session, isRuns }: Props): JSX.Element {
  const { t, format } = usePage();
  const fastestMs = rows[0]?.bestMs;
  const doubts = (['joined', 'fast', 'gap'] as const).filter((doubt) => rows.some(({ last }) => last?.doubt === doubt));
  return (
    <>
      <table class="board">
        <thead>
          <tr>
            <th class="rank">#</th>
            <th class="name">{t('driver')}</th>
            <th class="count">{t(isRuns ? 'runs' : 'laps')}</th>
            <th>{t('last')}</th>
            <th>{t('best')}</th>
            <th class="wide">{t('mean')}</th>
            <th class="widest">{t('median')}</th>
            {!isRuns && <th class="wide">{t('best3')}</th>}
            <th class="wide long">{t('consistency')}</th>
          </tr>
        </thead>
        <tbody>
          {rows.map((row, index) => (
            <tr key={row.key}>
              <td class="rank">{index + 1}</td>
              <td class="name">
                <a href={linkTo('driver', { key: row.key, session })}>
                  {!session && !isRuns && row.onTrack && (
                    <i class="out" role="img" aria-label={t('onTrack')}>
                      ●
                    </i>
                  )}
                  <CarName who={row} /> <small>{row.class}</small>
                </a>
              </td>
              <td class="count">{row.laps}</td>
              <td>
                <LapTime ms={row.lastMs} mark={markOf(row.last, row, fastestMs)} doubt={row.last?.doubt} />
              </td>
              <td class="strong">
                <LapTime ms={row.bestMs} mark={row.bestMs !== null && row.bestMs === fastestMs ? 'fastest' : null} />
              </td>
              <td class="wide">{format.time(row.meanMs)}</td>
              <td class="widest">{format.time(row.medianMs)}</td>
              {!isRuns && <td class="wide">{format.time(row.best3Ms)}</td>}
              <td class="wide">{format.consistency(row)}</td>
            </tr>
          ))}
          {newcomers.map((car) => (
            <tr key={car.key}>
              <td class="rank">{NOTHING}</td>
              <td class="name">
                <i class="out" role="img" aria-label={t('onTrack')}>
                  ●
                </i>
                <span class="newcomer">{nameOf(car)}</span>
              </td>
              <td class="count">0</td>
              <td class="dim" colSpan={2}>
                {t('firstLap')}
              </td>
            </tr>
          ))}
        </tbody>
      </table>
      <p class="legend">
        <span class="fastest">
          {SIGNS.fastest} {t('mark.session')}
        </span>
        <span class="personal">
          {SIGNS.personal} {t('mark.personal')}
        </span>
        {doubts.map((doubt) => (
          <span>? {t(`doubt.${doubt}`)}</span>
        ))}
      </p>
    </>
  );
}
