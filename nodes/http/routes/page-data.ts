import type { Session } from '../../club/sessions/session-files';
import { driverKey } from '../../club/standings/lap';
import { recentLap, shownLap } from '../../club/standings/runner';
import type { DriverLaps, RecordLap, SeasonDay, SessionReport, ShownLap } from '../../contract/laps';
import { type Query, parameter } from './responses';
import { MAX_KEY_LENGTH, type Routes } from './routes';
import { recordLap, rowOf } from './rows';

const MAX_LAPS = 5000;
const MAX_RECORDS = 500;
const SEASON_MS = 365 * 86_400_000;
const MAX_SEASON_SESSIONS = 1000;

export async function sessionReport({ archive, reports }: Routes, query: Query): Promise<SessionReport> {
  const session = archive.session(query);
  const standings = await archive.standings(session);
  const rows = standings.byDriver().map((driver) => rowOf(reports, driver));
  return { label: session.label, rows, isRuns: standings.lastGate !== undefined };
}

/** A driver's latest laps in a session, struck ones included. */
export async function driverLaps({ archive, reports }: Routes, query: Query): Promise<DriverLaps> {
  const session = archive.session(query);
  const key = parameter(query, 'key', MAX_KEY_LENGTH);
  const laps: ShownLap[] = [];
  const standings = await archive.inTurn(() =>
    archive.eachLap(session, (entry, who) => {
      if (driverKey(who) !== key) return;
      if (laps.push(shownLap(who.transponder, recentLap(entry), entry.confirmed)) === 2 * MAX_LAPS)
        laps.splice(0, MAX_LAPS);
    }),
  );
  const driver = standings.byDriver().find((each) => each.key === key);
  return {
    row: driver ? rowOf(reports, driver) : null,
    laps: laps.slice(-MAX_LAPS),
    isRuns: standings.lastGate !== undefined,
  };
}

/** Each driver's best lap in each class, fastest first. */
export function driverRecords({ logbook }: Routes): (RecordLap & { key: string })[] {
  const seen = new Set<string>();
  return logbook.store.records
    .all()
    .filter(({ driverKey: key }) => !seen.has(key) && seen.add(key))
    .slice(0, MAX_RECORDS)
    .map((lap) => ({ ...recordLap(lap), key: lap.driverKey }));
}

/** A driver's sessions in the twelve months up to the one asked for. Older years are not read. */
export function season({ archive, logbook }: Routes, query: Query): Promise<SeasonDay[]> {
  const { sessions } = logbook.store;
  const until = archive.session(query).date;
  const key = parameter(query, 'key', MAX_KEY_LENGTH);
  const from = new Date((Date.parse(until) || 0) - SEASON_MS).toISOString().slice(0, 10);
  const inSeason = ({ date }: Session): boolean => date > from && date <= until;
  return archive.inTurn(async () => {
    const days: SeasonDay[] = [];
    for (const session of sessions.catalog.all.filter(inSeason).slice(-MAX_SEASON_SESSIONS)) {
      const rows = (await sessions.digestOf(session)).rows.filter(({ who }) => driverKey(who) === key);
      const bestMs = Math.min(...rows.map((row) => row.bestMs ?? Infinity));
      const laps = rows.reduce((sum, row) => sum + row.laps, 0);
      const medianMs = rows.find((row) => row.medianMs)?.medianMs;
      if (medianMs) days.push({ session: session.label, laps, bestMs, medianMs });
    }
    return days;
  });
}
