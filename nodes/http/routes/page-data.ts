import { entryKey, hasKey } from '../../club/standings/lap';
import { recentLap, shownLap } from '../../club/standings/runner';
import type { DriverLaps, RecordLap, SeasonDay, SessionReport, ShownLap } from '../../contract/laps';
import type { Query } from '../exchange';
import { MAX_KEY_LENGTH, parameter } from '../parameters';
import type { Archive } from './archive';
import { recordLap, rowOf } from './rows';

const MAX_LAPS = 5000;
const MAX_RECORDS = 500;
const SEASON_MS = 365 * 86_400_000;
const MAX_SEASON_SESSIONS = 1000;

export async function sessionReport(archive: Archive, query: Query): Promise<SessionReport> {
  const session = archive.session(query);
  const standings = await archive.standings(session);
  const rows = standings.byDriver().map((driver) => rowOf(archive.logbook, driver));
  const isDamaged = archive.logbook.health().damagedSessions.includes(session.label);
  return { label: session.label, rows, isRuns: standings.lastGate !== undefined, isDamaged };
}

/** Lists a driver's latest laps in a session, also those that are struck out. */
export async function driverLaps(archive: Archive, query: Query): Promise<DriverLaps> {
  const { logbook, readers } = archive;
  const session = archive.session(query);
  const key = parameter(query, 'key', MAX_KEY_LENGTH);
  const laps: ShownLap[] = [];
  const standings = await readers.inTurn(() =>
    logbook.eachLap(session, (entry, who) => {
      if (!hasKey(who, key)) return;
      laps.push(shownLap(who.transponder, recentLap(entry), entry.confirmed));
      if (laps.length === 2 * MAX_LAPS) laps.splice(0, MAX_LAPS);
    }),
  );
  const driver = standings.byDriver().find((each) => hasKey(each.latest.who, key));
  return {
    row: driver ? rowOf(logbook, driver) : null,
    laps: laps.slice(-MAX_LAPS),
    isRuns: standings.lastGate !== undefined,
  };
}

/** Lists each driver's best lap in each class, fastest first. */
export function driverRecords({ logbook }: Archive): (RecordLap & { key: string })[] {
  const best = new Map<string, RecordLap & { key: string }>();
  for (const lap of logbook.records.all()) {
    const key = lap.driverId === null ? lap.driverKey : entryKey({ ...lap, isAnonymous: false });
    if (!best.has(key)) best.set(key, { ...recordLap(lap), key });
  }
  return [...best.values()].slice(0, MAX_RECORDS);
}

/** Lists a driver's sessions in the twelve months up to the one asked for. Older years are not read. */
export function season(archive: Archive, query: Query): Promise<SeasonDay[]> {
  const { logbook, readers } = archive;
  const until = archive.session(query).date;
  const key = parameter(query, 'key', MAX_KEY_LENGTH);
  const from = new Date((Date.parse(until) || 0) - SEASON_MS).toISOString().slice(0, 10);
  const sessions = logbook.sessions().filter(({ date }) => date > from && date <= until);
  return readers.inTurn(async () => {
    const days: SeasonDay[] = [];
    for (const session of sessions.slice(-MAX_SEASON_SESSIONS)) {
      const drivers = await logbook.driversOf(session);
      const rows = drivers.filter(({ who }) => hasKey(who, key));
      const bestMs = Math.min(...rows.map((row) => row.bestMs ?? Infinity));
      const laps = rows.reduce((sum, row) => sum + row.laps, 0);
      const medianMs = rows.find((row) => row.medianMs)?.medianMs;
      if (medianMs) days.push({ session: session.label, laps, bestMs, medianMs });
    }
    return days;
  });
}
