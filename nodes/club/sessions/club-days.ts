import type { Catalog } from './catalog';
import type { ClubClock } from './club-clock';
import { dateIn, withSuffix } from './labels';
import type { Choice } from './summary';
import { type Dating, NIGHT_MS, type Timeline, endsDay } from './timeline';

/** Works out which club day it is, and so which session a lap belongs to. It opens and writes nothing. */
export class ClubDays {
  choice: Choice;
  /** A session started by hand, which waits while laps of an earlier day are being recovered. */
  postponed: Choice | undefined;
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

  /** The chosen session's day has ended. It is closed by the first lap of the next. */
  get isOver(): boolean {
    const { date, byHandAtMs } = this.choice;
    const byClockMs = this.clock.now() - (byHandAtMs ?? -Infinity);
    const sinceChosenMs =
      this.byHandAtMs === undefined || this.postponed ? byClockMs : performance.now() - this.byHandAtMs;
    return endsDay(Math.min(this.timeline.restMs, sinceChosenMs), date !== this.clock.date());
  }

  /** The session that a lap belongs to. `openLaps` is how many the open one has. */
  forLap({ atMs, restMs }: Dating, hasEarlierLap: boolean, openLaps: number): Choice {
    const date = this.clock.date(atMs);
    const isUnused = openLaps === (this.choice.lapsBefore ?? 0);
    const byHand = this.postponed ?? (this.choice.byHandAtMs !== undefined && isUnused ? this.choice : undefined);
    const isNewDay = (choice: Choice): boolean => !hasEarlierLap || endsDay(restMs, date !== choice.date);
    if (!byHand) {
      if (!isNewDay(this.choice) && (this.catalog.has(this.choice.session) || date === this.choice.date))
        return this.sequelOf(this.choice);
      this.dayEnded(restMs + this.clock.now() - atMs - NIGHT_MS);
      return this.newDay(date);
    }
    const sinceChosenMs =
      this.byHandAtMs === undefined
        ? atMs - (byHand.byHandAtMs ?? 0)
        : performance.now() - this.byHandAtMs - (this.clock.now() - atMs);
    if (sinceChosenMs < 0 && endsDay(-sinceChosenMs, date !== this.clock.date())) {
      // Driven on a day before the session was started.
      const session = this.postponed ? this.choice.session : this.catalog.all.at(-1);
      const earlier = session && (this.postponed ? this.choice : { session, day: session.day, date: session.date });
      this.postponed = byHand;
      return earlier && !isNewDay(earlier) ? earlier : this.newDay(date);
    }
    this.postponed = undefined;
    if (endsDay(Math.min(sinceChosenMs, hasEarlierLap ? restMs : Infinity), date !== byHand.date))
      return this.newDay(date);
    // It was started today, but perhaps before the decoder had shown that today is a new day.
    const lastDay = this.catalog.all.at(-1)?.day;
    const isMisdated = date !== byHand.date ? isNewDay(byHand) : byHand.day === lastDay && restMs > NIGHT_MS;
    if (!isMisdated) return this.sequelOf(byHand);
    const today = this.newDay(date);
    const { session } = byHand;
    if (session.label === byHand.day) return today;
    return this.sequelOf({
      ...today,
      session: this.catalog.has(session) ? session : this.catalog.draft({ label: session.label, date, day: today.day }),
    });
  }

  /** Two days never share a session, so one of another day that was reopened goes on under a label of its own. */
  sequelOf(choice: Choice): Choice {
    const { session, day, date } = choice;
    if (session.day === day) return choice;
    const label = dateIn(session.label) ? day : this.catalog.freeLabel(withSuffix(session.label, date));
    return { session: this.catalog.find(label) ?? this.catalog.draft({ label, date, day }), day, date };
  }

  newDay(date: string): Choice {
    const day = this.catalog.freeLabel(date);
    return { session: this.catalog.draft({ label: day, date, day }), day, date };
  }

  withoutSummary(current: { label: string; date: string } | undefined): Choice {
    const session = current ? this.catalog.find(current.label) : this.catalog.all.at(-1);
    if (session) return { session, day: current?.date ?? session.day, date: current?.date ?? session.date };
    if (!current) return this.newDay(this.clock.date());
    const { label, date } = current;
    const byHandAtMs = label === date ? undefined : Math.min(this.clock.now(), Date.parse(`${date}T23:59`));
    return { session: this.catalog.draft({ label, date, day: date }), day: date, date, byHandAtMs };
  }
}
