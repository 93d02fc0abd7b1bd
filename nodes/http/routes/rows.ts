import type { BestLap } from '../../club/standings/record-book';
import { shownLap } from '../../club/standings/runner';
import type { DriverStanding } from '../../club/standings/standings';
import type { RecordLap, Row } from '../../contract/laps';
import { type Reports, whoOf } from './reports';

export function rowOf(reports: Reports, { key, runners, latest, figures }: DriverStanding): Row {
  const last = latest.recent.findLast(({ struck }) => !struck);
  const fastest = runners.filter(({ total }) => total.bestMs === figures.bestMs);
  return {
    key,
    ...whoOf(latest.who),
    ...figures,
    order: Math.min(Number.MAX_SAFE_INTEGER, ...fastest.map(({ order }) => order.best)),
    onTrack: latest.isOnTrack,
    personalBestMs: reports.personalBestMs(latest),
    last: last ? shownLap(latest.who.transponder, last) : null,
  };
}

export function recordLap({
  transponder,
  driver,
  class: className,
  lapTimeMs,
  lapNumber,
  session,
}: BestLap): RecordLap {
  return { transponder, driver, class: className, lapTimeMs, lapNumber, session };
}
