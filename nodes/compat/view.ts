import { render, text } from '../base/texts';
import type { Logbook } from '../club/logbook';
import { whoOf } from '../club/standings/lap';
import type { RecentLap } from '../club/standings/runner';
import { healthReport } from '../http/routes/health';
import { personalBestMs } from '../http/routes/rows';
import type { Slots } from '../track/slots';

/** The view holds the fastest this many transponders, and the most recent this many. */
const VIEW_ROWS = 50;

/** The old board marks a lap with `?` only for `afterGap`, so that field stands for every doubt. */
const marked = (lap: RecentLap): RecentLap => ({ ...lap, afterGap: lap.doubt !== null });

/** Everything that the board pasted into flows of release 1 shows live, bounded in size. */
export function viewOf(logbook: Logbook, slots: Slots, language: string): object {
  const standings = logbook.liveStandings();
  const health = healthReport(logbook, slots, language);
  const ranking = standings.byTransponder();
  const recent = new Set(ranking.toSorted((a, b) => b.order.last - a.order.last).slice(0, VIEW_ROWS));
  const shown = ranking.filter((runner, rank) => rank < VIEW_ROWS || recent.has(runner));
  // The old board's heading is the one place where it shows a text of ours.
  const warning = health.advice && `⚠ ${render(text('pair.tooLong.status', { ...health.advice }), language)}`;
  return {
    title: [logbook.title, warning].filter(Boolean).join(' '),
    session: logbook.currentSession().label,
    trackRecord: logbook.records.track ?? null,
    board: shown.map((runner) => {
      const last = runner.recent.findLast((lap) => !lap.struck);
      const live = { onTrack: runner.isOnTrack, personalBestMs: personalBestMs(logbook, runner) };
      // That board speaks every new lap that is not recovered, so a doubted lap is passed off as recovered here.
      const shownLast = last && {
        ...marked(last),
        recovered: last.recovered || last.doubt === 'joined' || last.doubt === 'fast',
      };
      return { ...whoOf(runner.who), ...runner.total.figures, ...live, last: shownLast ?? null };
    }),
    latest: standings.latest.map(({ runner, lap }) => ({
      ...whoOf(runner.who),
      ...marked(lap),
      personalBestMs: personalBestMs(logbook, runner),
    })),
    health,
  };
}
