import { forEachSlowly } from '../base/slowly';
import { isSameTransponder } from '../base/transponders';
import { Club } from './club';
import type { RaceSession } from './logbook';
import { markLaps } from './sessions/marking';
import type { Session } from './sessions/session-files';
import type { MarkedLap, StoredLap } from './standings/lap';

/** Two transponders on one car are read within this time of each other. */
const SAME_CROSSING_US = 1e6;

export function raceSession(club: Club, session: Session): RaceSession {
  const { sessions } = club.store;
  const mark = async (isMeant: (lap: StoredLap) => boolean, value: boolean): Promise<string[]> => {
    const laps: MarkedLap[] = [];
    await forEachSlowly(sessions.files.read(session), (reading) => {
      if (reading.kind === 'lap' && reading.struck !== value && isMeant(reading.lap)) laps.push(reading);
    });
    if (laps.length === 0) return [];
    await markLaps(sessions, { session, laps }, { field: 'struck', value });
    await club.saved();
    return laps.map(({ lap }) => lap.id);
  };

  return {
    strikeAround: (transponders, timeUs) => {
      const touches = ({ transponder, decoderTimeUs, lapTimeMs }: StoredLap): boolean => {
        const endUs = decoderTimeUs ?? NaN;
        const isAtCrossing = [endUs, endUs - lapTimeMs * 1000].some(
          (each) => Math.abs(each - timeUs) < SAME_CROSSING_US,
        );
        return isAtCrossing && transponders.some((each) => isSameTransponder(each, transponder));
      };
      return mark(touches, true);
    },
    putBack: async (ids) => {
      if (ids.length > 0) await mark(({ id }) => ids.includes(id), false);
    },
  };
}
