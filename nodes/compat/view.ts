import { text } from '../base/texts';
import type { RecentLap } from '../club/standings/runner';
import { type Reports, type Translate, whoOf } from '../http/routes/reports';

/** The view holds the fastest this many, and the most recent this many. */
const VIEW_ROWS = 50;

/** That board knows one reason for a `?`. */
const marked = (lap: RecentLap): RecentLap => ({ ...lap, afterGap: lap.doubt !== null });

/** Everything that the board pasted into flows of release 1 shows live, bounded in size. */
export function viewOf(reports: Reports, translate: Translate): object {
  const { store, title } = reports.logbook;
  const standings = reports.current();
  const health = reports.health(translate);
  const ranking = standings.byTransponder();
  const recent = new Set(ranking.toSorted((a, b) => b.order.last - a.order.last).slice(0, VIEW_ROWS));
  const shown = ranking.filter((runner, rank) => rank < VIEW_ROWS || recent.has(runner));
  // Its heading is the one place where it shows a text of ours.
  const warning = health.advice && `⚠ ${translate(text('pair.tooLong.status', { ...health.advice }))}`;
  return {
    title: [title, warning].filter(Boolean).join(' '),
    session: store.sessions.current.label,
    trackRecord: store.records.track ?? null,
    board: shown.map((runner) => {
      const last = runner.recent.findLast((lap) => !lap.struck);
      const live = { onTrack: runner.isOnTrack, personalBestMs: reports.personalBestMs(runner) };
      // It would speak a doubted lap, unless that is recovered.
      const shownLast = last && {
        ...marked(last),
        recovered: last.recovered || last.doubt === 'joined' || last.doubt === 'fast',
      };
      return { ...whoOf(runner.who), ...runner.total.figures, ...live, last: shownLast ?? null };
    }),
    latest: standings.latest.map(({ runner, lap }) => ({
      ...whoOf(runner.who),
      ...marked(lap),
      personalBestMs: reports.personalBestMs(runner),
    })),
    health,
  };
}
