import { isBelieved } from '../../base/messages';
import type { Assignment } from '../../contract/drivers';
import type { AppendOptions } from '../../storage/writer';
import { type Identity, type MarkedLap, doubtOf } from '../standings/lap';
import { type LapRef, RecordBook } from '../standings/record-book';
import { lapRef } from '../standings/runner';
import type { Standings } from '../standings/standings';
import { LoadedSession } from './loaded-session';
import type { Note, Session, SessionFiles } from './session-files';

/** The session that laps go to: its file, and in memory its standings and its own records. */
export class OpenSession {
  private book: { layout: number; records: RecordBook } | undefined;
  private reading: { done: Promise<void>; arrived: [MarkedLap, number][]; isOutdated: boolean } | undefined;

  constructor(
    readonly session: Session,
    private readonly files: SessionFiles,
    private loaded = new LoadedSession(files.identifierFor(session)),
  ) {}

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
    const who = this.standings.runnersOf(lap.transponder).at(-1)?.who;
    const doubt = doubtOf(entry);
    const ref = lapRef(lap);
    if (who && isBelieved(doubt)) records.offer(who, { laps: 1, best: ref, fast: [] });
    else if (who && doubt === 'fast') records.offer(who, { laps: 0, fast: [ref] });
    if (isNewLayout) this.files.append(this.session, { layout });
    this.files.append(this.session, lap, options);
  }

  /**
   * Makes sure that the transponder's next lap goes to the assignment in force, and returns who that is. `heldSince` is the
   * period in which the transponder last changed hands.
   */
  follow(assignment: Assignment, heldSince: number): Identity {
    const { transponder, period = 0 } = assignment;
    const who = this.files.identifierFor(this.session)(assignment);
    const present = this.standings.runnersOf(transponder).at(-1);
    // A transponder's first lap says who drove it by itself, unless there is a period to note.
    if (!present && period === 0) return who;
    const isSameDriver = present?.who.driverId === who.driverId && present.who.class === who.class;
    const isSameHolding = (present?.assignment.period ?? 0) >= heldSince && present?.who.isAnonymous === false;
    if (isSameDriver && isSameHolding) return who;

    const noted = { ...assignment, from: present?.place().lapNumber ?? 1 };
    this.standings.assign(noted);
    if (this.reading) this.reading.isOutdated = true;
    try {
      this.files.append(this.session, { drivers: [noted] });
    } catch {
      // The lap that follows cannot be written either, and reports that.
    }
    return who;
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
