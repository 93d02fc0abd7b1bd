import type { JSX } from 'preact';
import type { Row, ShownLap } from '../../nodes/contract/laps';
import { markOf } from '../figures/ranking';
import { LapTime } from '../parts/lap-time';
import { usePage } from '../state/page';

export function LapList({
  row,
  laps,
  fastestMs,
  isRuns,
}: {
  row: Row;
  laps: ShownLap[];
  fastestMs: number | null | undefined;
  isRuns: boolean;
}): JSX.Element {
  const { t } = usePage();
  // Laps are numbered by transponder, as they are stored.
  const hasSeveral = laps.some(({ transponder }) => transponder !== row.transponder);
  const items = laps.map((lap) => (
    <li key={`${lap.transponder} ${lap.lapNumber}`} class={lap.struck && 'struck'}>
      <small>{lap.lapNumber}</small>
      <LapTime ms={lap.lapTimeMs} mark={markOf(lap, row, fastestMs)} doubt={lap.doubt} />
      {hasSeveral && <small class="why">{lap.transponder}</small>}
      {(lap.struck || lap.doubt) && (
        <small class="why">{t(lap.struck || !lap.doubt ? 'struck' : `doubt.${lap.doubt}`)}</small>
      )}
    </li>
  ));
  return (
    <>
      <h2>{t(isRuns ? 'allRuns' : 'allLaps')}</h2>
      <ol class="laps">{items.reverse()}</ol>
    </>
  );
}
