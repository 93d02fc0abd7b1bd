import { whoOf } from '../../../club/standings/lap';
import type { Who } from '../../../contract/laps';
import type { Trackside } from '../../trackside';
import type { CarLine, UnnamedCar } from '../recording/sheet';

/** Names the cars of one race. */
export interface Namer {
  identify: (line: CarLine) => Who | undefined;
  nameOf: (car: UnnamedCar) => Who;
}

/** Who drove with a transponder in the race's session, from a lap number on. */
type SessionDrivers = { who: Who; from: number }[];

function namer({ names }: Trackside, sessionFile: string | undefined, inSession: () => SessionDrivers): Namer {
  const identify = ({ car, from, who }: CarLine): Who | undefined => {
    if (who) return names.identify(who, sessionFile);
    // Release 2 told the driver by the session's laps.
    const earlier = inSession().filter((each) => each.who.transponder === car && each.from <= from);
    return earlier.sort((a, b) => b.from - a.from)[0]?.who;
  };
  const nameOf = ({ drivers, transponder }: UnnamedCar): Who => {
    const all = drivers.flatMap((line) => identify(line) ?? []);
    const who = all.find(({ driver }) => driver !== null) ?? all[0];
    return { driver: null, driverId: null, class: null, carNumber: null, ...(who && whoOf(who)), transponder };
  };
  return { identify, nameOf };
}

/** It reads no file, and so cannot name a race of release 2 in a finished session. */
export function promptNamer(trackside: Trackside, sessionFile: string | undefined): Namer {
  return namer(trackside, sessionFile, () => {
    const runners = trackside.sessionFile === sessionFile ? trackside.logbook?.liveStandings().runners() : [];
    return runners?.map(({ who, assignment }) => ({ who, from: assignment.from })) ?? [];
  });
}

export async function fullNamer(trackside: Trackside, sessionFile: string | undefined): Promise<Namer> {
  const session = trackside.session(sessionFile);
  const drivers = (session && (await trackside.logbook?.driversOf(session))) ?? [];
  return namer(trackside, sessionFile, () => drivers);
}
