import { isSameTransponder } from '../../base/transponders';
import { type DriverInSession, type Logbook, LOGBOOK } from '../../club/logbook';
import { whoOf } from '../../club/standings/lap';
import type { Assignment, Entry } from '../../contract/drivers';
import type { Who } from '../../contract/laps';
import type { Entered } from '../../contract/meeting';
import { foldName } from '../../contract/names';
import { LOOP } from '../../timing/laps/loop';
import { Slots } from '../../track/slots';
import type { MeetingEntry } from './recording/lines';

/** Whoever has crossed this recently has crossed today, even if midnight has come since. */
const RECENT_MS = 6 * 3600_000;
/** A car that has crossed this recently is taken to be ready on the grid. */
const ON_THE_GRID_MS = 180_000;

/** A car that has crossed today. */
export interface CheckedIn {
  transponder: string;
  /** Its driver's best laps of the day, by class. */
  bests: { class: string | null; bestMs: number }[];
}

/** What a meeting asks of the register, the sessions and the loop, with an answer for when they are not there. */
export class Secretary {
  constructor(private readonly slots: Slots | undefined) {}

  private get logbook(): Logbook | undefined {
    return this.slots?.get(LOGBOOK);
  }

  nowMs(): number {
    return this.logbook?.clock.now() ?? Date.now();
  }

  /** The time at the track, such as `2026-06-06 19:35`. */
  local(atMs = this.nowMs()): string {
    return (this.logbook?.clock.local(atMs) ?? new Date(atMs).toLocaleString('sv')).slice(0, 16);
  }

  isSameClass(a: string, b: string): boolean {
    return this.logbook?.drivers.isSameClass(a, b) ?? foldName(a) === foldName(b);
  }

  /** A class as it is spelt today. */
  className(name: string): string {
    return this.logbook?.drivers.identify({ transponder: '', class: name }).class ?? name;
  }

  /** Whose a transponder is at present, in the given class if it is entered there. */
  holderOf(transponder: string, className?: string): Who {
    const drivers = this.logbook?.drivers;
    if (!drivers) return { transponder, driver: null, driverId: null, class: null, carNumber: null };
    return whoOf(drivers.identify(drivers.assignmentOf(transponder, className)));
  }

  /** The classes that a transponder is entered in. It is the blank one if there is none. */
  classesOf(transponder: string): string[] {
    const holder = this.holderOf(transponder);
    const entries = this.logbook?.drivers.driver(holder.driverId)?.entries ?? [];
    const own = entries.filter(({ transponders }) => transponders.some((each) => isSameTransponder(each, transponder)));
    return own.length > 0 ? own.map((entry) => entry.class) : [holder.class ?? ''];
  }

  /** Notes whose a transponder is, under the first transponder of that driver's entry. */
  note(transponder: string, className: string): Pick<MeetingEntry, 'who' | 'session'> {
    const [first = transponder] = this.transpondersOf(this.holderOf(transponder).driverId, className, transponder);
    const assignment = this.logbook?.drivers.assignmentOf(first, className);
    return {
      who: { ...assignment, transponder: first, driver: undefined },
      session: this.logbook?.currentSession().file,
    };
  }

  /** Who an entry is today. While its meeting runs, it goes by the transponder that its driver has now. */
  identify({ id, who, session }: MeetingEntry, className: string, isRunning: boolean): Entered {
    const known = this.logbook?.drivers.identify(who, session) ?? this.holderOf(who.transponder);
    const [present = who.transponder] = isRunning
      ? this.transpondersOf(known.driverId, className, who.transponder)
      : [];
    return { entry: id, ...whoOf(known), class: this.className(className) || null, transponder: present };
  }

  /** Says whose a listed transponder is in a race, even if two drivers take turns with it. */
  assignmentFor({ transponder, driverId, class: className, carNumber }: Who): Assignment {
    const present = this.logbook?.drivers.assignmentOf(transponder, className ?? undefined);
    const theirs = driverId === null || driverId === present?.driverId ? {} : { driverId, class: className, carNumber };
    return { ...present, ...theirs, transponder, driver: undefined };
  }

  /** Tells of an entry whether any of its transponders has crossed in the last minutes. */
  heardOnTheGrid(): (who: Who) => boolean {
    const heard = this.slots?.get(LOOP)?.heard() ?? [];
    const recent = heard.filter(([, agoMs]) => agoMs < ON_THE_GRID_MS).map(([transponder]) => transponder);
    return ({ driverId, transponder, class: className }) => {
      const own = [transponder, ...this.transpondersOf(driverId, className ?? '', transponder)];
      return own.some((each) => recent.some((other) => isSameTransponder(each, other)));
    };
  }

  async checkedIn(): Promise<CheckedIn[]> {
    const { logbook } = this;
    const today = logbook?.sessions().filter(({ day }) => day === logbook.currentSession().day) ?? [];
    const driven: DriverInSession[] = [];
    for (const session of today) driven.push(...((await logbook?.driversOf(session)) ?? []));
    const [hours = 0, minutes = 0] = this.local().slice(11).split(':').map(Number);
    const todayMs = Math.max(RECENT_MS, (60 * hours + minutes) * 60_000);
    const heard = (this.slots?.get(LOOP)?.heard() ?? []).filter(([, agoMs]) => agoMs < todayMs).reverse();

    const transponders = new Set([
      ...driven.map(({ who }) => who.transponder),
      ...heard.map(([transponder]) => transponder),
    ]);
    return [...transponders].map((transponder) => {
      const { driverId } = this.holderOf(transponder);
      const own = driven.filter(({ who }) => (driverId ? who.driverId === driverId : who.transponder === transponder));
      return {
        transponder,
        bests: own.flatMap(({ who, bestMs }) => (bestMs === null ? [] : { class: who.class, bestMs })),
      };
    });
  }

  /** A driver's transponders in a class. If they are not entered in it, those that go with the given one. */
  private transpondersOf(driverId: string | null, className: string, transponder: string): string[] {
    const entries = this.logbook?.drivers.driver(driverId)?.entries ?? [];
    const withIt = entries.filter(({ transponders }) =>
      transponders.some((each) => isSameTransponder(each, transponder)),
    );
    const isOfClass = (entry: Entry): boolean => this.isSameClass(entry.class, className);
    return (withIt.find(isOfClass) ?? withIt[0] ?? entries.find(isOfClass))?.transponders ?? [];
  }
}
