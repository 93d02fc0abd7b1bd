import type { Logbook } from '../../club/logbook';
import { driverKey, entryKey, whoOf } from '../../club/standings/lap';
import type { BestLap } from '../../club/standings/record-book';
import type { RecentLap, Runner, StintFigures } from '../../club/standings/runner';
import type { Standings } from '../../club/standings/standings';
import type { Figures, Who } from '../../contract/laps';
import { personalBestMs } from './rows';

/** Rows with the same `driverKey` are one driver in one class, whose figures over all of them are `driverFigures`. */
type RunnerRow = Who & Figures & { driverKey: string; driverFigures: Figures };
/** A row is that of a transponder's latest driver. Those who handed the transponder over are `earlier`. */
type BoardRow = RunnerRow & { earlier: RunnerRow[] };
type DriverReport = BoardRow & { personalBestMs: number | null; recent: RecentLap[]; stints: StintFigures[] };
type RecordRow = BestLap & { driverKey: string };

function rowMaker(standings: Standings): (runner: Runner) => BoardRow {
  const figuresByDriver = new Map(standings.byDriver().map(({ key, figures }) => [key, figures]));
  const row = ({ who, total: { figures } }: Runner): RunnerRow => {
    const driverFigures = figuresByDriver.get(entryKey(who)) ?? figures;
    return { ...whoOf(who), ...figures, driverKey: driverKey(who), driverFigures };
  };
  return (runner) => {
    const earlier = standings
      .runnersOf(runner.who.transponder)
      .filter(({ assignment }) => assignment.from < runner.assignment.from);
    return { ...row(runner), earlier: earlier.map(row) };
  };
}

export function boardReport(standings: Standings): BoardRow[] {
  return standings.byTransponder().map(rowMaker(standings));
}

export function driverReport(logbook: Logbook, standings: Standings, transponder: string): DriverReport | undefined {
  const runner = standings.runnersOf(transponder).findLast(({ recent }) => recent.length > 0);
  if (!runner) return undefined;
  const row = rowMaker(standings)(runner);
  return { ...row, personalBestMs: personalBestMs(logbook, runner), recent: runner.recent, stints: runner.stints };
}

/** Lists each transponder's best lap. The best laps that other drivers, or classes, have done with it are its `others`. */
export function recordsReport(logbook: Logbook): (RecordRow & { others: RecordRow[] })[] {
  const rows = new Map<string, RecordRow & { others: RecordRow[] }>();
  for (const lap of logbook.records.all()) {
    const row = rows.get(lap.transponder);
    if (row) row.others.push(lap);
    else rows.set(lap.transponder, { ...lap, others: [] });
  }
  return [...rows.values()];
}
