import { isBelieved } from '../../base/messages';
import { RecentMap } from '../../base/recent-map';
import { tell } from '../../base/texts';
import { driverKey } from '../../club/standings/lap';
import { recentLap, shownLap } from '../../club/standings/runner';
import type { DeskLaps, DeskState } from '../../contract/desk';
import { Outbox } from '../../outputs/outbox/outbox';
import { RaceControl } from '../../racing/race/control';
import { LapPairer } from '../../timing/laps/pairer';
import type { Track } from '../../track/track';
import { BYTE_ORDER_MARK, textCell } from '../routes/laps-csv';
import { type Query, type Response, csvFile, parameter, wantsGerman } from '../routes/responses';
import { MAX_KEY_LENGTH, type Routes } from '../routes/routes';

const MAX_HEARD = 200;
const LAPS_OF_ALL = 60;
const LAPS_OF_ONE = 1000;
const MAX_DOUBTS = 100;

export function deskState(track: Track, { logbook: { roster, store }, reports }: Routes): DeskState {
  const pairer = track.find(LapPairer);
  const heard = new Map<string, number | null>(pairer?.survey.heard());
  // Those who drove before a restart.
  for (const { who } of reports.current().runners().reverse())
    if (!heard.has(who.transponder)) heard.set(who.transponder, null);
  const answer = track.find(Outbox)?.lastAnswer;
  return {
    hasPassword: track.password !== '',
    heard: [...heard].slice(0, MAX_HEARD).map(([transponder, agoMs]) => ({ ...roster.driverOf(transponder), agoMs })),
    bounds: pairer ? { ...pairer.bounds, histogram: pairer.survey.histogram(pairer.bounds.longest) } : null,
    lastAnswer: answer ? tell(answer) : null,

    rules: track.find(RaceControl)?.lastRules ?? null,
    changes: track.memory.changes.map(({ atMs, ...change }) => ({
      local: store.sessions.clock.local(atMs).slice(0, 16),
      ...change,
    })),
  };
}

/** A session's latest laps, or one driver's, and the laps that wait in doubt. */
export async function deskLaps({ archive }: Routes, query: Query): Promise<DeskLaps> {
  const session = archive.session(query);
  const key = parameter(query, 'key', MAX_KEY_LENGTH);
  const found: DeskLaps = { laps: [], doubts: [], doubtCount: 0 };
  const last = new RecentMap<string, { lapTimeMs: number; doubt?: DeskLaps['doubts'][number] }>(1000);
  await archive.inTurn(() =>
    archive.eachLap(session, (entry, who) => {
      if (key !== '' && key !== driverKey(who)) return;
      const lap = { ...shownLap(who.transponder, recentLap(entry), entry.confirmed), driver: who.driver };
      if (found.laps.push(lap) > (key === '' ? LAPS_OF_ALL : LAPS_OF_ONE)) found.laps.shift();
      const before = last.get(who.transponder);
      if (before?.doubt) before.doubt.afterMs = lap.lapTimeMs;
      const doubt = lap.doubt && !lap.struck ? { lap, beforeMs: before?.lapTimeMs ?? null, afterMs: null } : undefined;
      last.set(who.transponder, { lapTimeMs: lap.lapTimeMs, doubt });
      if (!doubt) return;
      found.doubtCount++;
      // A fast lap may be a record, so hundreds of joined ones must not push it out.
      const needless = found.doubts.findIndex(
        (each) => isBelieved(each.lap.doubt ?? null) || each.lap.doubt === 'joined',
      );
      if (found.doubts.push(doubt) > MAX_DOUBTS) found.doubts.splice(Math.max(0, needless), 1);
    }),
  );
  return found;
}

export function rosterCsv({ logbook }: Routes, query: Query): Response {
  const rows = logbook.roster
    .drivers()
    .map((driver) => [driver.transponder, driver.name, driver.spoken, driver.class].map(textCell));
  const lines = [['transponder', 'name', 'spoken', 'class'], ...rows].map(
    (cells) => `${cells.join(wantsGerman(query) ? ';' : ',')}\r\n`,
  );
  return csvFile(Buffer.from(BYTE_ORDER_MARK + lines.join('')), 'drivers');
}
