import type { Announced } from '../base/race-events';
import { isSameTransponder, transponderKey } from '../base/transponders';
import type { Logbook } from '../club/logbook';
import { type Identity, whoOf } from '../club/standings/lap';
import type { Assignment, Entry } from '../contract/drivers';
import type { Who } from '../contract/laps';
import { foldName, personKey } from '../contract/names';

const NOBODY = { driver: null, driverId: null, class: null, carNumber: null, isAnonymous: false };

/** Asks the register who is who. Races and meetings store no names, and so follow every correction, merger and erasure. */
export class Names {
  constructor(private readonly logbook: () => Logbook | undefined) {}

  private get register(): Logbook['drivers'] | undefined {
    return this.logbook()?.drivers;
  }

  /** It changes with the register, and is undefined while there is none. */
  get version(): number | undefined {
    return this.register?.version;
  }

  /** The assignment that is in force, in the form in which it is stored. */
  assignmentOf(transponder: string, className?: string): Assignment {
    return { ...this.register?.assignmentOf(transponder, className), transponder, driver: undefined };
  }

  /** Who an assignment comes to today. `places` are where it was noted. */
  identify(assignment: Assignment, ...places: (string | undefined)[]): Identity {
    return this.register?.identify(assignment, ...places) ?? { ...NOBODY, transponder: assignment.transponder };
  }

  /** A driver who has been forgotten keeps their id. */
  driverIdOf(assignment: Assignment, ...places: (string | undefined)[]): string | null {
    return this.register?.driverIdOf(assignment, ...places) ?? null;
  }

  /** It is the same for all assignments of one driver, also after they have been forgotten. */
  personOf(assignment: Assignment, ...places: (string | undefined)[]): string {
    const driverId = this.driverIdOf(assignment, ...places);
    return personKey({ driverId, transponder: transponderKey(assignment.card ?? assignment.transponder) });
  }

  /** Whose a transponder is at present, in the given class if it is entered there. */
  holderOf(transponder: string, className?: string): Who {
    return whoOf(this.identify(this.assignmentOf(transponder, className)));
  }

  isSameClass(a: string | null, b: string | null): boolean {
    return this.register?.isSameClass(a, b) ?? foldName(a ?? '') === foldName(b ?? '');
  }

  /** A class as it is spelt today. */
  className(name: string): string {
    return this.identify({ transponder: '', class: name }).class ?? name;
  }

  isEntered(transponder: string, className: string): boolean {
    return this.register !== undefined && this.isSameClass(this.holderOf(transponder, className).class, className);
  }

  /** It is undefined for a driver who is not in the register. */
  entriesOf(driverId: string | null): Entry[] | undefined {
    return this.register?.driver(driverId)?.entries;
  }

  /** The classes that a transponder is entered in. It is the blank one if there is none. */
  classesOf(transponder: string): string[] {
    const holder = this.holderOf(transponder);
    const own = this.entriesWith(holder.driverId, transponder);
    return own.length > 0 ? own.map((entry) => entry.class) : [holder.class ?? ''];
  }

  /** A driver's transponders in a class. If they are not entered in it, those that go with the given one. */
  transpondersOf(driverId: string | null, className: string, transponder: string): string[] {
    const withIt = this.entriesWith(driverId, transponder);
    const isOfClass = (entry: Entry): boolean => this.isSameClass(entry.class, className);
    return (withIt.find(isOfClass) ?? withIt[0] ?? this.entriesOf(driverId)?.find(isOfClass))?.transponders ?? [];
  }

  announced({ transponder, driver, driverId }: Pick<Who, 'transponder' | 'driver' | 'driverId'>): Announced {
    const { register } = this;
    const spoken = driverId ? register?.driver(driverId)?.spoken || driver : register?.spokenFor(transponder);
    return { transponder, driver, spoken: spoken ?? null };
  }

  private entriesWith(driverId: string | null, transponder: string): Entry[] {
    const hasIt = ({ transponders }: Entry): boolean =>
      transponders.some((each) => isSameTransponder(each, transponder));
    return this.entriesOf(driverId)?.filter(hasIt) ?? [];
  }
}
