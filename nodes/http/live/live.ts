import { networkAddress } from '../../base/network-address';
import { clubNameOf, LOGBOOK, type Logbook } from '../../club/logbook';
import { entryKey, whoOf } from '../../club/standings/lap';
import { shownLap } from '../../club/standings/runner';
import type { Standings } from '../../club/standings/standings';
import type { Head, Live } from '../../contract/live';
import { type PackedRow, packRow } from '../../contract/packed-row';
import { figuresOf } from '../../racing/race/results/report';
import { type Meetings, type Races, SEASONS } from '../../racing/races';
import { LOOP } from '../../timing/laps/loop';
import { PAIRING_HEALTH } from '../../track/health';
import { Slots } from '../../track/slots';
import type { Track } from '../../track/track';
import { recordLap, rowOf } from '../routes/rows';

/** The page has the fastest this many drivers, and the most recent this many. */
const LIVE_ROWS = 150;
const MAX_CLASS_RECORDS = 50;

export function liveHead(track: Track, version: string, isDemo: boolean): Head {
  const logbook = track.slots.get(LOGBOOK);
  const best = logbook?.records.track;
  return {
    version,
    title: clubNameOf(track),
    colour: track.club.look.colour,
    logo: track.club.logoVersion,
    isDemo,
    season: track.slots.get(SEASONS)?.revision() ?? '',
    session: logbook?.currentSession().label ?? '',
    revision: track.revision,
    trackRecord: best ? recordLap(best) : null,
    classRecords: logbook?.records.classes().slice(0, MAX_CLASS_RECORDS).map(recordLap) ?? [],
    address: networkAddress(),
  };
}

function runsOf({ lastGate }: Standings): Live['runs'] {
  const runs: Live['runs'] = {};
  for (const { runner, lap } of lastGate?.runs ?? [])
    runs[runner.who.transponder] = {
      key: entryKey(runner.who),
      lapTimeMs: lap.lapTimeMs,
      doubt: lap.doubt ?? undefined,
    };
  return runs;
}

export function liveBoard(
  logbook: Logbook | undefined,
): Pick<Live, 'latest' | 'gate' | 'runs'> & { rows: Record<string, PackedRow> } {
  if (!logbook) return { rows: {}, latest: {}, gate: {}, runs: {} };
  const standings = logbook.liveStandings();
  const drivers = standings.byDriver();
  const recent = new Set(drivers.toSorted((a, b) => b.latest.order.last - a.latest.order.last).slice(0, LIVE_ROWS));
  const shown = drivers.filter((driver, rank) => rank < LIVE_ROWS || recent.has(driver));
  const latest = standings.latest.map(({ runner: { who }, lap, order }) => ({
    ...shownLap(who.transponder, lap),
    key: entryKey(who),
    order,
  }));
  return {
    gate: { isRuns: standings.lastGate !== undefined },
    runs: runsOf(standings),
    rows: Object.fromEntries(shown.map((driver) => [driver.key, packRow(rowOf(logbook, driver))])),
    latest: Object.fromEntries(latest.map((lap) => [lap.order, lap])),
  };
}

/** A car shows from its first crossing, a lap before it has a time. */
export function liveOut(slots: Slots): Pick<Live, 'out'> {
  const logbook = slots.get(LOGBOOK);
  const loop = slots.get(LOOP);
  const out: Live['out'] = {};
  if (!logbook || !loop) return { out };
  const standings = logbook.liveStandings();
  const { parked } = slots.get(PAIRING_HEALTH)?.() ?? {};
  for (const [transponder, agoMs] of loop.heard().slice(0, LIVE_ROWS)) {
    if (agoMs > loop.bounds.longest * 1000) break;
    if (standings.runnersOf(transponder).at(-1)?.isOnTrack || parked?.includes(transponder)) continue;
    const who = logbook.drivers.identify(logbook.drivers.assignmentOf(transponder));
    out[entryKey(who)] = whoOf(who);
  }
  return { out };
}

export function liveRace(races: Races | undefined): Pick<Live, 'race' | 'cars'> {
  const view = races?.shown();
  if (!view) return { race: { shown: null }, cars: {} };
  const { seconds, ...shown } = view.head;
  const cars = view.board.scores.map((score, order) => ({ ...view.nameOf(score), ...figuresOf(score), order }));
  return { race: { shown, seconds }, cars: Object.fromEntries(cars.map((car) => [car.transponder, car])) };
}

export function liveMeeting(meetings: Meetings | undefined): Pick<Live, 'meeting'> {
  return { meeting: { shown: meetings?.shown() ?? null, seconds: meetings?.secondsToNext() ?? null } };
}
