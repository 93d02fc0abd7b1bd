import type { JSX } from 'preact';
import type { RoundScore, SeasonRound, SeasonRow } from '../../nodes/contract/season';
import { NOTHING } from '../figures/format';
import { tieText } from '../figures/season';
import { CarName } from '../parts/car-name';
import { usePage } from '../state/page';

const MOST_COLUMNS = 12;

/** One round's points. Those that are dropped are struck through. */
export function Score({ score: { points, counts, place, isByHand } }: { score: RoundScore }): JSX.Element {
  const { format } = usePage();
  if (place === undefined && !isByHand) return <span class="run dim">{NOTHING}</span>;
  const Mark = counts ? 'span' : 's';
  return (
    <span class={counts ? 'run' : 'run dim'}>
      <Mark>{format.number(points)}</Mark>
      {isByHand && '*'}
    </span>
  );
}

/** A class's table. On a phone the rounds stand below the name. */
export function SeasonTable({ rows, rounds }: { rows: SeasonRow[]; rounds: SeasonRound[] }): JSX.Element {
  const { t, format } = usePage();
  const hasColumns = rounds.length <= MOST_COLUMNS;
  return (
    <table class="ranking championship">
      <thead>
        <tr>
          <th class="rank">#</th>
          <th class="name">{t('driver')}</th>
          <th class="count">{t('meeting.points')}</th>
          {hasColumns &&
            rounds.map(({ round, state }) => <th class="wide round">{state === 'final' ? round : `${round}?`}</th>)}
        </tr>
      </thead>
      <tbody>
        {rows.map((row) => (
          <tr>
            <td class="rank">{row.place}</td>
            <td class="name">
              <CarName who={row} /> <small>{tieText(row.tie, t)}</small>
              <small class={hasColumns ? 'all-runs narrow' : 'all-runs'}>
                {row.rounds.map((score) => (
                  <Score score={score} />
                ))}
              </small>
            </td>
            <td class="count strong">{format.number(row.points)}</td>
            {hasColumns &&
              row.rounds.map((score) => (
                <td class="wide">
                  <Score score={score} />
                </td>
              ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
