import type { JSX } from 'preact';
import type { RankingRow, ScoredRun } from '../../nodes/contract/meeting';
import { runText } from '../figures/meeting';
import { CarName } from '../parts/car-name';
import { usePage } from '../state/page';

interface Props {
  rows: RankingRow[];
  runs: 'round' | 'leg';
  isByLap: boolean;
  /** It is the class's result, so its first row has won. */
  isResult?: boolean;
}

/** A ranking with each round's run. Those that count are bold. On a phone they stand below the name. */
export function RankingTable({ rows, runs, isByLap, isResult }: Props): JSX.Element {
  const { t, format } = usePage();
  const hasPoints = rows.some(({ points }) => points !== null);
  const run = (scored: ScoredRun): JSX.Element => {
    const Weight = scored.counts ? 'b' : 'span';
    return (
      <Weight class={scored.counts ? 'run' : 'run dim'}>
        {runText(scored, isByLap, format)}
        {scored.points !== null && ` (${scored.points})`}
      </Weight>
    );
  };
  const isWide = (rows[0]?.runs.length ?? 0) <= 4;
  return (
    <table class="ranking">
      <thead>
        <tr>
          <th class="rank">#</th>
          <th class="name">{t('driver')}</th>
          {hasPoints && <th class="count">{t('meeting.points')}</th>}
          {isWide &&
            rows[0]?.runs.map((_, index) => <th class="wide runs">{t(`meeting.${runs}`, { number: index + 1 })}</th>)}
        </tr>
      </thead>
      <tbody>
        {rows.map((row) => (
          <tr key={row.entry} class={isResult && row.place === 1 ? 'winner' : undefined}>
            <td class="rank">{row.place}</td>
            <td class="name">
              <CarName who={row} /> {row.tieBreak && <small>{t(`tie.${row.tieBreak}`)}</small>}
              <small class={isWide ? 'all-runs narrow' : 'all-runs'}>{row.runs.map(run)}</small>
            </td>
            {hasPoints && <td class="count strong">{row.points}</td>}
            {isWide && row.runs.map((each) => <td class="wide">{run(each)}</td>)}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
