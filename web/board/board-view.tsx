import type { JSX } from 'preact';
import { carsWithNoLap, inClass, liveRows, shownClass } from '../figures/ranking';
import { Empty } from '../parts/empty';
import { usePage } from '../state/page';
import { BoardTable } from './board-table';
import { ClassChips } from './class-chips';
import { LastGate } from './last-gate';
import { LatestLaps } from './latest-laps';
import { RecordLine } from './record-line';

export function BoardView(): JSX.Element {
  const { live, choices, t } = usePage();
  const all = liveRows(live);
  const className = shownClass(all, choices.class);
  const rows = inClass(all, className);
  const newcomers = inClass(carsWithNoLap(live), className);
  const { isRuns = false } = live.gate;
  return (
    <div class="columns">
      <section>
        <LastGate />
        <ClassChips rows={all} />
        <p class="summary">
          <RecordLine of={className} />
          {!isRuns && (
            <span>
              <i class="out" aria-hidden="true">
                ●
              </i>
              {t('onTrack')}: {rows.filter((row) => row.onTrack).length + newcomers.length}
            </span>
          )}
        </p>
        {rows.length + newcomers.length > 0 ? (
          <BoardTable rows={rows} newcomers={newcomers} isRuns={isRuns} />
        ) : (
          <Empty />
        )}
      </section>
      {rows.length > 0 && <LatestLaps rows={rows} />}
    </div>
  );
}
