import { forEachSlowly } from '../base/slowly';
import type { Club } from './club';
import type { RaceSession } from './logbook';
import { markLaps } from './sessions/marking';
import { type Lineup, RaceClaims } from './sessions/race-claims';
import type { Session } from './sessions/session-files';
import type { MarkedLap } from './standings/lap';

async function followInFinishedSession(club: Club, session: Session, lineup: Lineup): Promise<void> {
  const { files, history } = club.store.sessions;
  let claims = new RaceClaims();
  await forEachSlowly(files.read(session), (reading) => {
    if (reading.kind === 'claims') claims = reading.claims;
  });
  const changes = claims.changesFor(lineup);
  if (changes.length === 0) return;
  await club.feed.watch(session);
  history.outdate('stale');
  for (const { note } of changes) files.append(session, note);
}

export function raceSession(club: Club, session: Session): RaceSession {
  const { sessions } = club.store;
  return {
    follow: async (lineup) => {
      if (!sessions.catalog.has(session)) return;
      if (sessions.isOpen(session)) await sessions.open.followRace(lineup);
      else await followInFinishedSession(club, session, lineup);
      await sessions.history.refresh();
      club.changed();
    },
    voidLaps: async () => {
      await sessions.open.settled();
      return (await club.standingsOf(session)).voidLaps;
    },
    putBack: async (ids) => {
      const laps: MarkedLap[] = [];
      await forEachSlowly(sessions.files.read(session), (reading) => {
        if (reading.kind === 'lap' && reading.struck && ids.includes(reading.lap.id)) laps.push(reading);
      });
      await markLaps(sessions, { session, laps }, { field: 'struck', value: false });
    },
    saved: () => club.saved(),
  };
}
