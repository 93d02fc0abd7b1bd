import { RecentMap } from '../../base/recent-map';
import { tell } from '../../base/texts';
import { DOWNLOAD_HEADINGS, MEMBER_HEADING } from '../../club/drivers/lists/csv';
import { type Logbook, whoHas } from '../../club/logbook';
import { hasKey } from '../../club/standings/lap';
import { recentLap, shownLap } from '../../club/standings/runner';
import type { DeskDrivers, DeskLaps, DeskState, NamedLap } from '../../contract/desk';
import { RACES } from '../../racing/races';
import { LOOP } from '../../timing/laps/loop';
import { healthOf } from '../../track/health';
import { DRIVER_NAMES } from '../../track/name-keepers';
import type { Track } from '../../track/track';
import { CsvFile } from '../csv-file';
import type { Query, Response } from '../exchange';
import { MAX_KEY_LENGTH, parameter } from '../parameters';
import type { Archive } from '../routes/archive';
import { ACCESS } from './access';
import { isEmpty } from './backups';

const MAX_HEARD = 200;
const LAPS_OF_ALL = 60;
const LAPS_OF_ONE = 1000;
const MAX_DOUBTS = 100;
const MAX_RESPELLINGS = 50;

export function deskState(track: Track, logbook: Logbook, isLoggedIn: boolean): DeskState {
  const { slots, changes, lastBackup } = track;
  const loop = slots.get(LOOP);
  const heard = new Map<string, number | null>(loop?.heard());
  // The loop knows nothing of those who drove before a restart, but the session does.
  for (const { who } of logbook.liveStandings().runners().reverse())
    if (!heard.has(who.transponder)) heard.set(who.transponder, null);
  const listed = isLoggedIn ? changes.all(slots.get(DRIVER_NAMES)) : [];
  const lastAnswer = healthOf(slots).upload?.lastAnswer;
  const sessionDates = logbook.sessions().map(({ date }) => date);
  const today = logbook.clock.local().slice(0, 10);
  return {
    hasPassword: slots.get(ACCESS)?.hasPassword ?? false,
    isLoggedIn,
    isNew: !track.club.isSet && sessionDates.length <= 1 && !slots.get(RACES)?.lastId(),
    heard: [...heard].slice(0, MAX_HEARD).map(([transponder, agoMs]) => ({ ...whoHas(logbook, transponder), agoMs })),
    respellings: isLoggedIn ? logbook.respellings().slice(0, MAX_RESPELLINGS) : [],
    bounds: loop ? { ...loop.bounds, histogram: loop.histogram() } : null,
    lastAnswer: lastAnswer ? tell(lastAnswer) : null,
    backup: {
      date: lastBackup.date,
      isOld: lastBackup.isOld(sessionDates, today),
      isUnconfirmed: lastBackup.isUnconfirmed,
      canRestore: isEmpty(track),
    },
    rules: slots.get(RACES)?.lastRules() ?? null,
    changes: listed.map(({ atMs, said }) => ({ local: logbook.clock.local(atMs).slice(0, 16), said: tell(said) })),
  };
}

type Doubted = DeskLaps['doubts'][number];

/** A fast lap may be a record, so hundreds of joined ones must not push it out of a full list. */
function makeRoom(doubts: Doubted[]): void {
  const needless = doubts.findIndex(({ lap }) => lap.doubt !== 'fast');
  doubts.splice(Math.max(0, needless), 1);
}

/** Lists a session's latest laps, or one driver's, and the laps that wait in doubt. */
export async function deskLaps(archive: Archive, query: Query): Promise<DeskLaps> {
  const session = archive.session(query);
  const key = parameter(query, 'key', MAX_KEY_LENGTH);
  const maxLaps = key === '' ? LAPS_OF_ALL : LAPS_OF_ONE;
  const found: DeskLaps = { laps: [], doubts: [], doubtCount: 0 };
  const previous = new RecentMap<string, { lapTimeMs: number; doubted?: Doubted }>(1000);

  const take = (lap: NamedLap): void => {
    found.laps.push(lap);
    if (found.laps.length > maxLaps) found.laps.shift();
    const before = previous.get(lap.transponder);
    if (before?.doubted) before.doubted.afterMs = lap.lapTimeMs;
    const doubted = lap.doubt && !lap.struck ? { lap, beforeMs: before?.lapTimeMs ?? null, afterMs: null } : undefined;
    previous.set(lap.transponder, { lapTimeMs: lap.lapTimeMs, doubted });
    if (!doubted) return;
    if (found.doubts.length >= MAX_DOUBTS) makeRoom(found.doubts);
    found.doubts.push(doubted);
    found.doubtCount++;
  };
  await archive.readers.inTurn(() =>
    archive.logbook.eachLap(session, (entry, who) => {
      if (key !== '' && !hasKey(who, key)) return;
      take({ ...shownLap(who.transponder, recentLap(entry), entry.confirmed), driver: who.driver });
    }),
  );
  return found;
}

/** Lists everybody in the register, and those who hold a record in the files of an earlier release. */
export function deskDrivers(logbook: Logbook): DeskDrivers {
  const drivers = new Map(logbook.drivers.drivers().map((driver) => [driver.id, driver]));
  for (const { driverId: id, driver: name } of logbook.records.all())
    if (id !== null && name !== null && !drivers.has(id)) drivers.set(id, { id, name, spoken: '', entries: [] });
  const classes = [...logbook.drivers.rows(), ...logbook.records.classes()].flatMap((each) => each.class || []);
  return { drivers: [...drivers.values()], classes: [...new Set(classes)].sort() };
}

export function driversAsCsv(logbook: Logbook, query: Query): Response {
  const rows = logbook.drivers.rows();
  const hasMembers = rows.some(({ member }) => member !== undefined);
  const headings = hasMembers ? [...DOWNLOAD_HEADINGS, MEMBER_HEADING] : DOWNLOAD_HEADINGS;
  const csv = new CsvFile(query, headings);
  for (const { transponder, name, spoken, class: className, carNumber = '', member = '' } of rows)
    csv.addRow([transponder, name, spoken, className, carNumber, member].slice(0, headings.length));
  return csv.response('drivers');
}
