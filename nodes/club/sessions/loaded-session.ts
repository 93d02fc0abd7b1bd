import { forEachSlowly } from '../../base/slowly';
import type { ReadOptions } from '../../storage/journal';
import type { Identify, MarkedLap } from '../standings/lap';
import { Standings } from '../standings/standings';
import { RaceClaims } from './race-claims';
import type { Reading, Session, SessionFiles } from './session-files';

/** What a session's file comes to. */
export class LoadedSession {
  readonly standings: Standings;
  /** The layout that its file last named. */
  layout = 0;
  lastLap: MarkedLap['lap'] | undefined;
  heading: Omit<Session, 'file'> | undefined;
  claims = new RaceClaims();

  /** `nowMs` tells which cars are still on track. */
  constructor(
    identify: Identify,
    private readonly nowMs = NaN,
  ) {
    this.standings = new Standings(identify);
  }

  static read(
    files: SessionFiles,
    session: Session,
    nowMs: number,
    onLap: (reading: Reading & { kind: 'lap' }) => void,
    onDamage: ReadOptions['onDamage'],
  ): LoadedSession {
    const loaded = new LoadedSession(files.identifierFor(session), nowMs);
    for (const reading of files.read(session, onDamage)) {
      loaded.take(reading);
      if (reading.kind === 'lap') onLap(reading);
    }
    return loaded;
  }

  /** Reads a session without holding up live laps. */
  static async readSlowly(files: SessionFiles, session: Session): Promise<LoadedSession> {
    const loaded = new LoadedSession(files.identifierFor(session));
    await forEachSlowly(files.read(session), (reading) => loaded.take(reading));
    return loaded;
  }

  add(entry: MarkedLap, ageMs: number): void {
    this.layout = entry.layout;
    this.lastLap = entry.lap;
    this.standings.add(entry, ageMs);
  }

  private take(reading: Reading): void {
    if (reading.kind === 'lap') this.add(reading, this.nowMs && this.nowMs - Date.parse(reading.lap.time ?? ''));
    else if (reading.kind === 'drivers') for (const who of reading.drivers) this.standings.assign(who);
    else if (reading.kind === 'heading') this.heading = reading.heading;
    else if (reading.kind === 'claims') this.claims = reading.claims;
  }
}
