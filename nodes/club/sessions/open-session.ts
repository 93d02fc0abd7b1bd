import { isBelieved, type Lap } from '../../base/messages';
import type { Assignment } from '../../contract/drivers';
import type { AppendOptions } from '../../storage/writer';
import { type Identity, type MarkedLap, doubtOf } from '../standings/lap';
import { type LapRef, RecordBook } from '../standings/record-book';
import { lapRef } from '../standings/runner';
import type { Standings } from '../standings/standings';
import { LoadedSession } from './loaded-session';
import type { Lineup, RaceClaims, Verdict } from './race-claims';
import type { Note, Session, SessionFiles } from './session-files';

/** The session that laps go to: its file, and in memory its standings and its own records. */
export class OpenSession {
  private readonly claims: RaceClaims;
  private lastLineup: Lineup | undefined;
  private book: { layout: number; records: RecordBook } | undefined;
  private reading: { done: Promise<void>; arrived: [MarkedLap, number][]; isOutdated: boolean } | undefined;

  constructor(
    readonly session: Session,
    private readonly files: SessionFiles,
    private loaded = new LoadedSession(files.identifierFor(session)),
  ) {
    this.claims = loaded.claims;
  }

  get standings(): Standings {
    return this.loaded.standings;
  }

  get contents(): LoadedSession {
    return this.loaded;
  }

  get isSettled(): boolean {
    return !this.reading;
  }

  /** Resolves when the standings show all that has been noted. */
  settled(): Promise<void> {
    return this.reading?.done ?? Promise.resolve();
  }

  records(layout: number): RecordBook {
    if (this.book?.layout !== layout) this.book = { layout, records: new RecordBook(this.standings.bestsOn(layout)) };
    return this.book.records;
  }

  /** Counts the lap even if it cannot be written, and then throws. */
  add(entry: MarkedLap, ageMs: number, options: AppendOptions): void {
    const { lap, layout } = entry;
    const records = this.records(layout);
    const isNewLayout = layout !== this.loaded.layout;
    this.loaded.add(entry, ageMs);
    this.reading?.arrived.push([entry, ageMs]);
    const who = entry.struck ? undefined : this.standings.runnersOf(lap.transponder).at(-1)?.who;
    const doubt = doubtOf(entry);
    const ref = lapRef(lap);
    if (who && isBelieved(doubt)) records.offer(who, { laps: 1, best: ref, fast: [] });
    else if (who && doubt === 'fast') records.offer(who, { laps: 0, fast: [ref] });
    if (isNewLayout) this.files.append(this.session, { layout });
    this.files.append(this.session, lap, options);
  }

  /** Tells what the races say of a lap that is about to be added. `epoch` is the run of the decoder's clock that timed it. */
  judge(lap: Lap, epoch: number | undefined, lineup: Lineup | undefined): Verdict {
    if (lineup) this.followRace(lineup).catch(() => undefined);
    if (epoch !== undefined && epoch !== this.claims.epoch) {
      this.claims.epoch = epoch;
      this.noteBeforeLap({ epoch });
    }
    return this.claims.judge(lap);
  }

  /** Takes in what a race now says of its laps, and resolves when the standings show it. */
  followRace(lineup: Lineup): Promise<void> {
    if (lineup === this.lastLineup) return this.settled();
    this.lastLineup = lineup;
    const changes = this.claims.changesFor(lineup);
    for (const { note } of changes) {
      this.claims.take(note);
      this.noteBeforeLap(note);
    }
    const lastLapUs = (car: string): number =>
      Math.max(...this.standings.runnersOf(car).map(({ decoderTimeUs }) => decoderTimeUs ?? -Infinity));
    const touchesStoredLaps = changes.some(({ note, fromUs }) => lastLapUs(note.car) > fromUs);
    return touchesStoredLaps ? this.revise([]) : this.settled();
  }

  /**
   * Notes who holds a transponder, if that has changed, and returns who drove its next lap. `heldSince` is the period in
   * which it last changed hands, and `raced` is whom a race names instead.
   */
  follow(holder: Assignment, heldSince: number, raced: Assignment | undefined): Identity {
    const { transponder, period = 0 } = holder;
    const identify = this.files.identifierFor(this.session);
    const who = identify(holder);
    const driver = raced ? identify(raced) : who;
    const noted = this.standings.holderOf(transponder);
    // A transponder's first lap says who holds it by itself, unless there is a period to note, or it names somebody else.
    if (!noted && period === 0 && !raced) return driver;
    const before = noted && identify(noted);
    const isSameDriver = before?.driverId === who.driverId && before.class === who.class;
    const isSameHolding = (noted?.period ?? 0) >= heldSince && before?.isAnonymous === false;
    if (isSameDriver && isSameHolding) return driver;

    const from = this.standings.runnersOf(transponder).at(-1)?.place().lapNumber ?? 1;
    this.standings.assign({ ...holder, from });
    if (this.reading) this.reading.isOutdated = true;
    this.noteBeforeLap({ drivers: [{ ...holder, from }] });
    return driver;
  }

  /** Shows a change of the register in the standings and the records. */
  identifyAgain(): void {
    this.standings.identifyAgain();
    this.book = undefined;
  }

  /** Lets a fast lap count, since another has borne it out. */
  lift(lap: LapRef): Promise<void> {
    for (const runner of this.standings.runners()) runner.lift(lap);
    this.book = undefined;
    return this.revise([{ lap: lap.id, confirmed: true }]);
  }

  /** Notes something of earlier laps, and works the standings out again while new laps go on. */
  revise(notes: Note[]): Promise<void> {
    for (const note of notes) this.files.append(this.session, note);
    if (this.reading) this.reading.isOutdated = true;
    else {
      const reading = { done: Promise.resolve(), arrived: [], isOutdated: true };
      this.reading = reading;
      reading.done = this.readAgain(reading).finally(() => (this.reading = undefined));
    }
    return this.settled();
  }

  private noteBeforeLap(note: Note): void {
    try {
      this.files.append(this.session, note);
    } catch {
      // The next lap cannot be written either, and reports that.
    }
  }

  private async readAgain(reading: NonNullable<OpenSession['reading']>): Promise<void> {
    let fresh = this.loaded;
    while (reading.isOutdated) {
      reading.isOutdated = false;
      reading.arrived = [];
      fresh = await LoadedSession.readSlowly(this.files, this.session);
    }
    for (const [entry, ageMs] of reading.arrived) fresh.add(entry, ageMs);
    fresh.standings.identifyAgain();
    for (const runner of fresh.standings.runners()) {
      const before = this.standings.runnerOf(runner.assignment.transponder, runner.assignment.from);
      runner.seenAtMs = before?.seenAtMs ?? -Infinity;
    }
    this.loaded = fresh;
    this.book = undefined;
    this.reading = undefined;
  }
}
