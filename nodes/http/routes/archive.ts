import { setTimeout as sleep } from 'node:timers/promises';
import { readLabel } from '../../base/labels';
import { text } from '../../base/texts';
import type { Logbook, Session } from '../../club/logbook';
import type { Standings } from '../../club/standings/standings';
import type { Query } from '../exchange';
import { parameter } from '../parameters';
import { Refusal } from '../refusal';
import { Readers } from './readers';

const MAX_WAITING_READS = 30;
/** A rebuild of years of records must not hang a page. */
const SETTLE_MS = 2000;

/** Asks the logbook on behalf of requests, which take turns at reading its files. */
export class Archive {
  readonly readers = new Readers(MAX_WAITING_READS);

  constructor(readonly logbook: Logbook) {}

  /** Waits a little for the logbook to show all that has been noted. */
  async settled(): Promise<void> {
    const waiting = new AbortController();
    const patience = sleep(SETTLE_MS, undefined, waiting).catch(() => undefined);
    await Promise.race([this.logbook.settled(), patience]);
    waiting.abort();
  }

  /** Finds the session that `?session=` names, or else the current one. */
  session(query: Query): Session {
    const current = this.logbook.currentSession();
    const label = readLabel(parameter(query, 'session')) || current.label;
    if (label === current.label) return current;
    const session = this.logbook.sessions().findLast((each) => each.label === label);
    if (!session) throw new Refusal(404, text('http.noSuchSession'));
    return session;
  }

  async standings(session: Session): Promise<Standings> {
    const { logbook } = this;
    if (session.file === logbook.currentSession().file) return logbook.liveStandings();
    return this.readers.inTurn(() => logbook.standingsOf(session));
  }
}
