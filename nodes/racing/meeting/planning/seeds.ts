import { isSameTransponder } from '../../../base/transponders';
import type { Trackside } from '../../trackside';
import type { Programme } from '../programme/programme';
import type { CheckedIn } from './check-in';

const quickest = (timesMs: number[]): number | null => (timesMs.length > 0 ? Math.min(...timesMs) : null);

/** Who has come, and how quick each is. `last` is the programme of the last meeting. */
export class Seeds {
  constructor(
    private readonly trackside: Trackside,
    readonly cars: CheckedIn[],
    private readonly last: Programme | undefined,
  ) {}

  /** The driver's best lap of today, else their personal best in the class, else their best lap at the last meeting. */
  lapMsOf(transponder: string, className: string): number | null {
    return (
      this.todayMs(transponder, className) ??
      this.storedMs(transponder, className) ??
      this.lastTimeMs(transponder, className)
    );
  }

  private todayMs(transponder: string, className: string): number | null {
    const { names } = this.trackside;
    const { driverId } = names.holderOf(transponder);
    const isTheirs = (car: CheckedIn): boolean =>
      driverId
        ? names.holderOf(car.transponder).driverId === driverId
        : isSameTransponder(car.transponder, transponder);
    const bests = this.cars.find(isTheirs)?.bests ?? [];
    const inClass = bests.filter((best) => names.isSameClass(best.class ?? '', className));
    return quickest((inClass.length > 0 ? inClass : bests).map(({ bestMs }) => bestMs));
  }

  private storedMs(transponder: string, className: string): number | null {
    const { names, logbook } = this.trackside;
    const who = names.identify(names.assignmentOf(transponder, className));
    const inClass = className === '' ? who : { ...who, class: names.className(className) };
    return logbook?.records.personal(inClass)?.lapTimeMs ?? null;
  }

  /** A new layout leaves no personal bests, but the last meeting still shows who is quick. */
  private lastTimeMs(transponder: string, className: string): number | null {
    const { names } = this.trackside;
    const { last } = this;
    const person = names.personOf(names.assignmentOf(transponder, className));
    const found = last?.classes.find(({ own }) => names.isSameClass(own.name, className));
    const rows = [...(found?.ranking ?? []), ...(found?.overall.rows ?? [])];
    const own = rows.filter(({ entry }) => last?.list.personOf(entry) === person);
    return quickest(own.flatMap(({ runs }) => runs.flatMap(({ run }) => run?.bestMs ?? [])));
  }
}
