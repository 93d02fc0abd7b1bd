import { type Reports, whoOf } from '../board/reports';
import type { BestLap } from '../standings/record-book';
import type { RecentLap } from '../standings/runner';
import type { DriverStanding } from '../standings/standings';
import type { RecordLap, Row, ShownLap } from '../wire/laps';

export function shownLap(transponder: string, lap: RecentLap, confirmed = false): ShownLap {
  const { lapNumber, lapTimeMs, stint } = lap;
  const marks = { best: lap.best ?? undefined, doubt: lap.doubt ?? undefined };
  const flags = {
    struck: lap.struck || undefined,
    recovered: lap.recovered || undefined,
    confirmed: confirmed || undefined,
  };
  return { transponder, lapNumber, lapTimeMs, stint, ...marks, ...flags };
}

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
