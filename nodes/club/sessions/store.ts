import { extended } from '../../base/extended';
import { type Doubt, doubtIn, isBelieved, type Lap, type MarkCall } from '../../base/messages';
import { Receipt } from '../../base/receipt';
import type { Hold } from '../../base/slip';
import { asProblem, Problem, type Text } from '../../base/texts';
import type { Assignment } from '../../contract/drivers';
import type { JournalWriter } from '../../storage/writer';
import type { Register } from '../drivers/register';
import { borneOut, type Honours, honoursOf, isTooFast, NO_HONOURS, withoutOtherHalves } from '../standings/judge';
import { type Identity, type MarkedLap, statedIn, type StoredLap } from '../standings/lap';
import type { LapRef } from '../standings/record-book';
import { KnownLaps } from './known-laps';
import type { Lineup } from './race-claims';
import { Records } from './records';
import type { Session } from './session-files';
import { Sessions, type SessionsListener } from './sessions';
import type { Arrival } from './timeline';

const MAX_LAP_CHARS = 16_384;
const OUTBOX_PATIENCE_MS = 5000;
/** A lap's own time stands unless it is further than this from when it was driven. */
const CLOSE_ENOUGH_MS = 60_000;
const NO_RECORD = { best: undefined, laps: 0 };

export interface StoreListener extends Pick<SessionsListener, 'revised' | 'dayEnded' | 'dayBegan' | 'dateCorrected'> {
  changed(): void;
  warn(problem: Text): void;
  added(session: Session, lap: StoredLap, isStruck: boolean): void;
  /** What the last race says of its laps, up to this one. */
  lineupFor(lap: Lap): Lineup | undefined;
  /** Who holds the transponder of a lap that has just been admitted. `raced` is whom a race names as its driver. */
  holderFor(lap: Lap, raced: Assignment | undefined): Assignment;
  /** A lap has come into doubt, or out of it. `endUs` is unknown for one that a later lap has borne out. */
  judged(sessionFile: string, endUs?: number): void;
}

export interface Added {
  lap: StoredLap;
  call: MarkCall | null;
  /** The nodes downstream take this hold while they have the lap in memory only. */
  hold: Hold;
}

/** Numbers, judges and stores laps. Nothing here waits for a write. */
export class LapStore {
  readonly counters = { stored: 0, duplicates: 0, lost: 0 };
  readonly sessions: Sessions;
  readonly records: Records;
  private readonly known = new KnownLaps();
  private readonly warn = (problem: Text): void => this.listener.warn(problem);

  constructor(
    folder: string,
    readonly writer: JournalWriter,
    private readonly register: Register,
    private readonly listener: StoreListener,
  ) {
    this.sessions = new Sessions(folder, writer, register, {
      changed: () => listener.changed(),
      warn: this.warn,
      found: (reading) => this.known.found(reading),
      revised: (session, revision) => listener.revised(session, revision),
      dayEnded: (agoMs) => listener.dayEnded(agoMs),
      dayBegan: (restMs) => listener.dayBegan(restMs),
      dateCorrected: (correction) => listener.dateCorrected(correction),
    });
    this.records = new Records(this.sessions);
  }

  load(): void {
    this.sessions.load();
    this.known.readEarlier(this.sessions, this.warn);
  }

  /** Returns null for a lap that is stored already. */
  add(incoming: Lap, arrival: Arrival & { hold?: Hold } = {}): Added | null {
    const { sessions, known } = this;
    const isLate = incoming.recovered === true || arrival.queued === true;
    if (isLate && !known.has(incoming.id) && !sessions.timeline.hasSeenLap)
      known.readEarlier(sessions, this.warn, incoming.decoderTimeUs ?? undefined);
    if (known.has(incoming.id) || (isLate && known.covers(incoming))) {
      this.counters.duplicates++;
      this.writer.holdUntilTouched(arrival.hold);
      const numbering = known.takeUnsent(incoming.id);
      if (!numbering || !arrival.hold) return null;
      const again = { ...incoming, ...numbering };
      // The driver may have been renamed, or forgotten, since the lap was stored.
      const { driver, driverId } = this.register.identify(statedIn(again));
      return { lap: { ...again, driver, driverId }, call: null, hold: arrival.hold };
    }
    if (JSON.stringify(incoming).length > MAX_LAP_CHARS) throw new Problem('session.largeLap', { max: MAX_LAP_CHARS });

    const { atMs } = sessions.admit(incoming, arrival);
    const {
      raced,
      race = null,
      falseSinceLine,
    } = sessions.open.judge(incoming, arrival.epoch, this.listener.lineupFor(incoming));
    const struck = falseSinceLine !== undefined;
    const holder = this.listener.holderFor(incoming, raced);
    const who = sessions.open.follow(holder, this.register.card(incoming.transponder).heldSince, raced);
    const { session, standings } = sessions.open;
    const { lapNumber, stint } = standings.place(incoming);
    const previousBestMs = this.records.personal(who)?.lapTimeMs ?? null;
    const { call, doubt, best, classBest, personalBest } = this.judge(incoming, lapNumber, who, struck);
    const lap = extended(incoming, {
      session: session.label,
      driver: who.driver,
      driverId: who.driverId,
      driverClass: who.class,
      carNumber: who.carNumber,
      lapNumber,
      stint,
      doubt,
      best,
      classBest,
      personalBest,
      previousBestMs,
      race,
    });
    const mayBeOff = !arrival.hasGpsTime && (isLate || sessions.clock.offsetMs !== 0);
    if (mayBeOff && Math.abs(Date.parse(lap.time ?? '') - atMs) > CLOSE_ENOUGH_MS)
      lap.time = new Date(atMs).toISOString();
    const hold = this.write({ lap, struck, raced }, sessions.clock.now() - atMs, arrival.hold);
    known.add(lap);
    this.listener.added(session, lap, struck);
    if (raced && !isBelieved(doubt)) this.listener.judged(session.file, lap.decoderTimeUs ?? undefined);
    this.listener.changed();
    return { lap, call, hold };
  }

  private judge(lap: Lap, lapNumber: number, who: Identity, isStruck: boolean): Honours & { doubt: Doubt | null } {
    const { lapTimeMs } = lap;
    const doubt = doubtIn({ doubt: lap.doubt, afterGap: lap.afterGap });
    if (isStruck || !isBelieved(doubt)) return { doubt, ...NO_HONOURS };
    let marks = withoutOtherHalves(this.records.marksFor(who), lapTimeMs, lapNumber);
    if (isTooFast(lapTimeMs, marks)) return { doubt: 'fast', ...NO_HONOURS };
    const lifted = this.writer.hasRoom ? borneOut(lapTimeMs, marks) : [];
    for (const fast of lifted) this.lift(fast);
    if (lifted.length > 0) marks = this.records.marksFor(who);
    if (this.sessions.history.state === 'stale')
      marks = { ...marks, track: NO_RECORD, class: NO_RECORD, personal: NO_RECORD };
    return { doubt, ...honoursOf(lapTimeMs, Boolean(who.class), marks) };
  }

  private lift(lap: LapRef): void {
    const { open, history, catalog, files } = this.sessions;
    const changed = (): void => this.listener.changed();
    if (history.past.lift(lap)) history.outdate('rough');
    const session = catalog.find(lap.session) ?? open.session;
    if (this.sessions.isOpen(session)) open.lift(lap).then(changed, (error: unknown) => this.warn(asProblem(error)));
    else files.append(session, { lap: lap.id, confirmed: true });
    this.listener.judged(session.file);
    void history.refresh();
  }

  private write(entry: Pick<MarkedLap, 'lap' | 'struck' | 'raced'>, ageMs: number, upstream: Hold | undefined): Hold {
    const { lap } = entry;
    const { history, open } = this.sessions;
    const release = upstream?.();
    const receipt = new Receipt();
    // A stored lap is not sent on again, so it is stored only once the outbox has it: a crash in between replays it.
    const isReady = (): boolean => receipt.isSettled || performance.now() - receipt.sentAtMs > OUTBOX_PATIENCE_MS;
    const preface = (): object | undefined => (receipt.isSettled ? undefined : { unsent: lap.id });
    const onStored = (): void => {
      this.counters.stored++;
      release?.();
    };
    try {
      open.add({ ...entry, confirmed: false, layout: history.layout }, ageMs, { isReady, preface, onStored });
    } catch (error) {
      // The lap's hold is not released, so the decoder replays it after a restart.
      if (this.counters.lost++ === 0) this.warn(new Problem('session.lost', { cause: asProblem(error) }));
    }
    return () => {
      const releases = [receipt.hold(), upstream?.()];
      return () => releases.forEach((each) => each?.());
    };
  }
}
