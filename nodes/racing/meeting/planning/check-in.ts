import type { DriverInSession } from '../../../club/logbook';
import type { Trackside } from '../../trackside';

/** Whoever has crossed this recently has crossed today, even if midnight has come since. */
const RECENT_MS = 6 * 3600_000;

/** A car that has crossed today. */
export interface CheckedIn {
  transponder: string;
  /** Its driver's best laps of the day, by class. */
  bests: { class: string | null; bestMs: number }[];
}

export async function checkedIn(trackside: Trackside): Promise<CheckedIn[]> {
  const { logbook, names } = trackside;
  const today = logbook?.sessions().filter(({ day }) => day === logbook.currentSession().day) ?? [];
  const driven: DriverInSession[] = [];
  for (const session of today) driven.push(...((await logbook?.driversOf(session)) ?? []));
  const [hours = 0, minutes = 0] = trackside.local().slice(11).split(':').map(Number);
  const heard = trackside.heardWithin(Math.max(RECENT_MS, (60 * hours + minutes) * 60_000));

  const transponders = new Set([...driven.map(({ who }) => who.transponder), ...heard]);
  return [...transponders].map((transponder) => {
    const { driverId } = names.holderOf(transponder);
    const own = driven.filter(({ who }) => (driverId ? who.driverId === driverId : who.transponder === transponder));
    const bests = own.flatMap(({ who, bestMs }) => (bestMs === null ? [] : { class: who.class, bestMs }));
    return { transponder, bests };
  });
}
