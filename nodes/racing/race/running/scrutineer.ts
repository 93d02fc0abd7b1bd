import { isSameTransponder } from '../../../base/transponders';
import type { Assignment } from '../../../contract/drivers';
import { Race } from '../recording/race';
import type { CarLine } from '../recording/sheet';
import type { Recorder } from './moments';
import type { Trackside } from '../../trackside';
import { MAX_CARS } from '../rules';
import { Trace } from '../recording/trace';

/** Strays are recorded too, so there is room for more transponders than a race has cars. */
const MAX_TRANSPONDERS = 2 * MAX_CARS;

/** Notes whose each transponder in a race is, and whether the race's list or class has it. */
export class Scrutineer {
  private registerVersion: number | undefined;

  constructor(
    private readonly race: Race,
    private readonly trackside: Trackside,
    private readonly record: Recorder,
  ) {}

  get hasRoom(): boolean {
    return this.race.traceCount < MAX_TRANSPONDERS;
  }

  isCar(transponder: string): boolean {
    return !isSameTransponder(transponder, this.race.opening.gate) && !this.trackside.ignores(transponder);
  }

  admits(transponder: string): boolean {
    const { drivers, class: className } = this.race.rules;
    if (drivers.length > 0) return drivers.some((listed) => isSameTransponder(listed, transponder));
    return className === '' || this.trackside.names.isEntered(transponder, className);
  }

  note(transponder: string, who?: Assignment): void {
    this.record({ ...this.lineFor(transponder), ...(who && { who }) });
  }

  /**
   * Follows the register while the race runs, so that a car which is named in mid-race has its laps from the start.
   * A car in the race whose transponder has been handed on stays its driver's.
   */
  followRegister(isInTheRace: (trace: Trace) => boolean): void {
    const { names } = this.trackside;
    if (this.race.isOver || names.version === this.registerVersion) return;
    this.registerVersion = names.version;
    for (const trace of names.version === undefined ? [] : this.race.traces) {
      const { who: noted, isOutside } = trace.line;
      const line = this.lineFor(trace.transponder);
      const driverId = line.who?.driverId ?? null;
      const isSame =
        (noted?.driverId ?? null) === driverId && noted?.class === line.who?.class && isOutside === line.isOutside;
      // A meeting has said who drives each car of its list.
      const isOfMeeting = this.race.opening.meeting !== undefined && !isOutside;
      if (!noted || isSame || isOfMeeting) continue;
      const wasHandedOn = (names.identify(noted, this.trackside.sessionFile).driverId ?? driverId) !== driverId;
      if (!wasHandedOn || !isInTheRace(trace)) this.record(line);
    }
  }

  private lineFor(transponder: string): CarLine {
    const who = this.trackside.names.assignmentOf(transponder, this.race.rules.class);
    return { car: transponder, from: 1, who, isOutside: this.admits(transponder) ? undefined : true };
  }
}
