import type { JSX } from 'preact';
import type { SessionReport } from '../../nodes/contract/laps';
import { inClass, ranked, shownClass } from '../figures/ranking';
import { Empty } from '../parts/empty';
import { SessionPicker } from '../parts/session-picker';
import { RaceList } from '../race/race-list';
import { linkTo, queryOf } from '../state/address';
import { useFetched } from '../state/fetched';
import { usePage } from '../state/page';
import { valuesOf } from '../state/patch';
import { BoardTable } from './board-table';
import { ClassChips } from './class-chips';
import { Downloads } from './downloads';
import { MeetingList } from './meeting-list';
import { Records } from './records';
import { SeasonList } from './season-list';

export function HistoryView(): JSX.Element {
  const { t, live, parameters, choices, freshness } = usePage();
  const session = parameters.session ?? live.head.session;
  const report = useFetched<SessionReport>(`page/session${queryOf({ session })}`, freshness);
  const fetched = report.value?.rows ?? [];
  const liveRows = session === live.head.session ? valuesOf(live.rows) : [];
  const all = ranked(liveRows.length >= fetched.length ? liveRows : fetched);
  const className = shownClass(all, choices.class);
  return (
    <div class="columns">
      <section>
        <div class="controls">
          <SessionPicker value={session} onPick={(label) => (location.hash = linkTo('history', { session: label }))} />
          {all.length > 0 && <Downloads route="laps.csv" parameters={{ session }} />}
        </div>
        {report.value?.isDamaged && <p class="bad">⚠ {t('history.damaged')}</p>}
        <ClassChips rows={all} />
        {all.length > 0 ? (
          <BoardTable rows={inClass(all, className)} session={session} isRuns={report.value?.isRuns ?? false} />
        ) : (
          <Empty of={report} />
        )}
        <SeasonList />
        <MeetingList />
        <RaceList session={session} view="race" />
      </section>
      <Records of={className} view="driver" />
    </div>
  );
}
