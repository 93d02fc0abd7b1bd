import { dateIn, withSuffix } from '../../base/labels';
import type { Catalog } from './catalog';
import type { ClubClock } from './club-clock';
import type { ChosenSession } from './summary';
import { type Dating, NIGHT_MS, type Timeline, endsDay } from './timeline';

interface DatedLap extends Dating {
  date: string;
  hasEarlierLap: boolean;
}

function beginsNewDay({ hasEarlierLap, restMs, date }: DatedLap, chosen: ChosenSession): boolean {
  return !hasEarlierLap || endsDay(restMs, date !== chosen.date);
}

/** Works out which club day it is, and so which session a lap belongs to. It opens and writes nothing. */
export class ClubDays {
  choice: ChosenSession;
  /** A session started by hand, which waits while laps of an earlier day are being recovered. */
  postponed: ChosenSession | undefined;
  /** When a session was last started by hand, on the monotonic clock. */
  byHandAtMs: number | undefined;

  /** `dayEnded` hears how long ago the chosen session's day turns out to have ended. */
  constructor(
    private readonly catalog: Catalog,
    private readonly clock: ClubClock,
    private readonly timeline: Timeline,
    private readonly dayEnded: (agoMs: number) => void,
  ) {
    this.choice = this.newDay(clock.date());
  }

  /** Whether the chosen session's day has ended. The session stays open until the first lap of the next day. */
  get isOver(): boolean {
    return this.isOverAt(this.clock.now());
  }

  /** `nowMs` is the present moment, by a clock that may since have been corrected. */
  isOverAt(nowMs: number): boolean {
    const { date, byHandAtMs = -Infinity } = this.choice;
    const sinceChosenMs =
      this.byHandAtMs === undefined || this.postponed ? nowMs - byHandAtMs : performance.now() - this.byHandAtMs;
    return endsDay(Math.min(this.timeline.restMsAt(nowMs), sinceChosenMs), date !== this.clock.date(nowMs));
  }

  /** Finds the session that a lap belongs to. `openLaps` is how many laps the open session has. */
  forLap(dating: Dating, hasEarlierLap: boolean, openLaps: number): ChosenSession {
    const lap = { ...dating, date: this.clock.date(dating.atMs), hasEarlierLap };
    const isUnused = openLaps === (this.choice.lapsBefore ?? 0);
    const awaitsFirstLap = this.choice.byHandAtMs !== undefined && isUnused;
    const byHand = this.postponed ?? (awaitsFirstLap ? this.choice : undefined);
    return byHand ? this.afterStartByHand(lap, byHand) : this.inTheUsualWay(lap);
  }

  private inTheUsualWay(lap: DatedLap): ChosenSession {
    const { choice } = this;
    const hasBegun = this.catalog.has(choice.session);
    if (!beginsNewDay(lap, choice) && (hasBegun || lap.date === choice.date)) return this.continuedOnItsDay(choice);
    this.dayEnded(lap.restMs + this.clock.now() - lap.atMs - NIGHT_MS);
    return this.newDay(lap.date);
  }

  /** A marshal has started a session, and this is the first lap to arrive since. */
  private afterStartByHand(lap: DatedLap, byHand: ChosenSession): ChosenSession {
    const sinceStartMs = this.timeFromStart(byHand, lap);
    const isOfEarlierDay = sinceStartMs < 0 && endsDay(-sinceStartMs, lap.date !== this.clock.date());
    if (isOfEarlierDay) return this.postpone(byHand, lap);

    this.postponed = undefined;
    const quietMs = Math.min(sinceStartMs, lap.hasEarlierLap ? lap.restMs : Infinity);
    if (endsDay(quietMs, lap.date !== byHand.date)) return this.newDay(lap.date);
    // The session was started today, but perhaps before the decoder had shown that today is a new day.
    const sharesLastDay = byHand.day === this.catalog.all.at(-1)?.day;
    const isMisdated = lap.date === byHand.date ? sharesLastDay && lap.restMs > NIGHT_MS : beginsNewDay(lap, byHand);
    return isMisdated ? this.movedToNewDay(byHand, lap.date) : this.continuedOnItsDay(byHand);
  }

  /** The time from the start of a session to a lap. It is negative for a recovered lap that was driven before. */
  private timeFromStart(byHand: ChosenSession, { atMs }: DatedLap): number {
    if (this.byHandAtMs === undefined) return atMs - (byHand.byHandAtMs ?? 0);
    const lapAgeMs = this.clock.now() - atMs;
    return performance.now() - this.byHandAtMs - lapAgeMs;
  }

  /** Lets the marshal's session wait, and finds the session of the earlier day that a recovered lap was driven on. */
  private postpone(byHand: ChosenSession, lap: DatedLap): ChosenSession {
    const last = this.catalog.all.at(-1);
    const lastChoice = last && { session: last, day: last.day, date: last.date };
    const earlier = this.postponed ? this.choice : lastChoice;
    this.postponed = byHand;
    return earlier && !beginsNewDay(lap, earlier) ? earlier : this.newDay(lap.date);
  }

  private movedToNewDay({ session, day }: ChosenSession, date: string): ChosenSession {
    const today = this.newDay(date);
    if (session.label === day) return today;
    if (this.catalog.has(session)) return this.continuedOnItsDay({ ...today, session });
    return { ...today, session: this.catalog.draft({ label: session.label, date, day: today.day }) };
  }

  /** Two days never share a session, so one of another day that was reopened goes on under a label of its own. */
  continuedOnItsDay(choice: ChosenSession): ChosenSession {
    const { session, day, date } = choice;
    if (session.day === day) return choice;
    const label = dateIn(session.label) ? day : this.catalog.freeLabel(withSuffix(session.label, date));
    return { session: this.catalog.find(label) ?? this.catalog.draft({ label, date, day }), day, date };
  }

  newDay(date: string): ChosenSession {
    const day = this.catalog.freeLabel(date);
    return { session: this.catalog.draft({ label: day, date, day }), day, date };
  }

  /** Chooses a session at start-up, when the summary is missing or is that of release 1. */
  withoutSummary(current: { label: string; date: string } | undefined): ChosenSession {
    const session = current ? this.catalog.find(current.label) : this.catalog.all.at(-1);
    if (session) return { session, day: current?.date ?? session.day, date: current?.date ?? session.date };
    if (!current) return this.newDay(this.clock.date());
    const { label, date } = current;
    const byHandAtMs = label === date ? undefined : Math.min(this.clock.now(), Date.parse(`${date}T23:59`));
    return { session: this.catalog.draft({ label, date, day: date }), day: date, date, byHandAtMs };
  }
}
