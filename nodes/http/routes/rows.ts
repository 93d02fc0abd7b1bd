import type { Logbook } from '../../club/logbook';
import { whoOf } from '../../club/standings/lap';
import type { BestLap } from '../../club/standings/record-book';
import { type Runner, shownLap } from '../../club/standings/runner';
import type { DriverStanding } from '../../club/standings/standings';
import type { RecordLap, Row } from '../../contract/laps';

export function personalBestMs(logbook: Logbook, { who }: Runner): number | null {
  return logbook.records.personal(who)?.lapTimeMs ?? null;
}

export function rowOf(logbook: Logbook, { key, runners, latest, figures }: DriverStanding): Row {
  const last = latest.recent.findLast(({ struck }) => !struck);
  const fastest = runners.filter(({ total }) => total.bestMs === figures.bestMs);
  return {
    key,
    ...whoOf(latest.who),
    ...figures,
    order: Math.min(Number.MAX_SAFE_INTEGER, ...fastest.map(({ order }) => order.best)),
    onTrack: latest.isOnTrack,
    personalBestMs: personalBestMs(logbook, latest),
    last: last ? shownLap(latest.who.transponder, last) : null,
  };
}

export function recordLap(lap: BestLap): RecordLap {
  return { ...whoOf(lap), lapTimeMs: lap.lapTimeMs, lapNumber: lap.lapNumber, session: lap.session };
}
