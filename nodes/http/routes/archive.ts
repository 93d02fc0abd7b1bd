import { setTimeout as sleep } from 'node:timers/promises';
import { forEachSlowly } from '../../base/slowly';
import { readLabel } from '../../club/sessions/labels';
import type { Session } from '../../club/sessions/session-files';
import { type Driving, type Entry, doubtOf, drivingOf } from '../../club/standings/lap';
import type { Standings } from '../../club/standings/standings';
import type { Reports } from './reports';
import { type Query, Refusal, parameter } from './responses';

const MAX_WAITING_READS = 30;
/** A rebuild of years of records must not hang a page. */
const SETTLE_MS = 2000;

/** Reads sessions for the routes: one request at a time, and never holding up a live lap. */
export class Archive {
  private lastRead: Promise<unknown> = Promise.resolve();
  private waitingReads = 0;

  constructor(private readonly reports: Reports) {}

  async settled(): Promise<void> {
    const done = new AbortController();
    await Promise.race([this.reports.logbook.settled(), sleep(SETTLE_MS, undefined, done).catch(() => undefined)]);
    done.abort();
  }

  /** The one that `?session=` names, or else the current one. */
  session(query: Query): Session {
    const { current, catalog } = this.reports.logbook.store.sessions;
    const label = readLabel(parameter(query, 'session')) || current.label;
    const session = label === current.label ? current : catalog.find(label);
    if (!session) throw new Refusal(404, 'no such session');
    return session;
  }

  standings(session: Session): Promise<Standings> {
    const isInMemory = session === this.reports.logbook.store.sessions.open.session;
    return isInMemory ? this.reports.standings(session) : this.inTurn(() => this.reports.standings(session));
  }

  /** Each lap with its driver, class and doubt as they stand now. To be called in turn. */
  async eachLap(session: Session, visit: (entry: Entry, who: Omit<Driving, 'from'>) => void): Promise<Standings> {
    const standings = await this.reports.standings(session);
    await forEachSlowly(this.reports.logbook.store.sessions.files.read(session), (reading) => {
      if (reading.kind !== 'lap') return;
      const { lap } = reading;
      const stated = {
        transponder: lap.transponder,
        driver: lap.driver,
        class: typeof lap.driverClass === 'string' ? lap.driverClass : null,
      };
      const who =
        drivingOf(
          standings.runnersOf(lap.transponder).map((runner) => runner.who),
          lap,
        ) ?? stated;
      visit(
        { ...reading, lap: { ...lap, driver: who.driver, driverClass: who.class ?? null, doubt: doubtOf(reading) } },
        who,
      );
    });
    return standings;
  }

  inTurn<T>(read: () => Promise<T>): Promise<T> {
    if (this.waitingReads >= MAX_WAITING_READS) throw new Refusal(503, 'too many requests are waiting; try again');
    this.waitingReads++;
    const result = this.lastRead.then(read).finally(() => this.waitingReads--);
    this.lastRead = result.catch(() => undefined);
    return result;
  }
}
