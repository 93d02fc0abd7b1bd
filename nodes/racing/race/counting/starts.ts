import { lowerMedian } from '../../../base/sorted';
import { Crossings } from './crossings';
import { Race, type Part } from '../recording/race';

// Judges each car's first crossing, after the start and after each restart.

/** A crossing this shortly before the tone is a jump start. */
export const JUMP_START_US = 3e6;
/** The field's first crossing is lap 1 if the way to it is most of a lap. */
const MOST_OF_A_LAP = 0.5;
/** A car that first crosses this many laps after the field may have been round already. */
export const LATE_LAPS = 0.75;

/**
 * Where a part ends on the cars' clocks. It is null if the leader had not driven two laps, so that none counts, and
 * infinite if a car had finished, so that all do.
 */
export type PartEndMs = number | null;

/** How one car began one part of a race. */
export interface Start extends Part {
  /** When the car's clock started, or went on. In a staggered race that is its first crossing. */
  zeroUs: number;
  /** What the car's clock showed then. */
  clockMs: number;
  /** It is infinite while the car has not crossed. */
  firstUs: number;
  /** Whether the first crossing ends a lap, or is lap 0. */
  endsLap: boolean;
  /** The car's crossing just before the tone, if it had one. */
  jumpUs: number | undefined;
  /** Where the part has been counted back to. The car's first crossing from then on is its last. */
  endMs?: PartEndMs;
}

/** How the field began one part of a race. */
export interface FieldStart {
  /** The usual and the shortest time from the start to a car's first crossing. */
  runUs: number;
  earliestRunUs: number;
  /** Whether that is most of a lap. */
  isLong: boolean;
  /** Whether the usual first crossing counts as a lap, by the race's rules. */
  endsLap: boolean;
}

/** How the cars of a race got away. */
export class Starts {
  readonly ofField: FieldStart[];
  /** The field's usual lap. It is undefined until a car has crossed twice. */
  readonly paceUs: number | undefined;
  private readonly parts: Part[];

  constructor(
    private readonly race: Race,
    field: Crossings[],
  ) {
    this.parts = race.parts;
    // Whoever crosses again after a sprint of one lap is on the way back, which says nothing of the pace.
    this.paceUs = race.rules.laps === 1 ? undefined : lowerMedian(field.flatMap(({ paceUs }) => paceUs ?? []));
    this.ofField = this.parts.map((part) => this.fieldStart(part, field));
  }

  of(car: Crossings): Start[] {
    const starts: Start[] = [];
    let clockMs = 0;
    for (const [index, part] of this.parts.entries()) {
      const start =
        this.race.rules.start === 'staggered'
          ? this.staggeredStart(car, part, clockMs)
          : this.commonStart(car, part, clockMs, this.ofField[index] as FieldStart);
      starts.push(start);
      if (start.zeroUs < part.untilUs) clockMs += Math.floor((part.untilUs - start.zeroUs) / 1000);
    }
    return starts;
  }

  /** The lap by which a car's lateness is measured. A quick car is round sooner than the field. */
  lapUsOf(car: Crossings): number | undefined {
    return this.paceUs && Math.min(this.paceUs, Math.max(car.paceUs ?? Infinity, MOST_OF_A_LAP * this.paceUs));
  }

  private fieldStart(part: Part, field: Crossings[]): FieldStart {
    const { first } = this.race.rules;
    const runs = field.map((car) => (jumpOf(car, part) === undefined ? firstIn(car, part) - part.fromUs : 0));
    const runsUs = runs.filter(Number.isFinite);
    const runUs = lowerMedian(runsUs) ?? 0;
    const isLong = runUs >= (this.paceUs === undefined ? this.race.shortestUs : MOST_OF_A_LAP * this.paceUs);
    const endsLap = first === 'auto' ? isLong : first === 'lap';
    return { runUs, earliestRunUs: Math.min(runUs, ...runsUs), isLong, endsLap };
  }

  private staggeredStart(car: Crossings, part: Part, clockMs: number): Start {
    // A start that the loop missed may have been entered with a time before the tone.
    const isFirstPart = part === this.parts[0];
    const fromUs = isFirstPart ? Math.min(part.fromUs, car.insertedUs[0] ?? Infinity) : part.fromUs;
    const firstUs = firstIn(car, { ...part, fromUs });
    return { fromUs, untilUs: part.untilUs, zeroUs: firstUs, clockMs, firstUs, endsLap: false, jumpUs: undefined };
  }

  private commonStart(car: Crossings, part: Part, clockMs: number, field: FieldStart): Start {
    const { fromUs, untilUs } = part;
    const jumpUs = jumpOf(car, part);
    let firstUs = firstIn(car, part);
    // A car that jumped over a line which the others cross at once has had its first crossing, and must not lose a lap.
    const isRoundAlready = firstUs - fromUs > field.runUs + MOST_OF_A_LAP * (this.paceUs ?? this.race.shortestUs);
    if (jumpUs !== undefined && !field.isLong && isRoundAlready && firstUs < Infinity) firstUs = fromUs;
    const endsLap = firstUs < Infinity && this.endsLap(car, firstUs, firstUs - fromUs, field);
    return { fromUs, untilUs, zeroUs: fromUs, clockMs, firstUs, endsLap, jumpUs };
  }

  private endsLap(car: Crossings, firstUs: number, runUs: number, field: FieldStart): boolean {
    const { race } = this;
    const vouched = car.vouchedBy(firstUs);
    if (vouched?.kind === 'first') return vouched.value > 0;
    if (race.rules.first !== 'auto') return field.endsLap;
    if (vouched?.kind === 'add') return true;
    if (race.counting.firstCrossingBy === 'the-shortest-lap') return runUs >= race.shortestUs;
    if (field.isLong) return runUs >= field.runUs / 2;
    // While the pace is unknown, no car has been round. In a sprint it stays unknown.
    const sprintUs = race.rules.laps === 1 ? race.shortestUs : Infinity;
    const lapUs = this.lapUsOf(car);
    return runUs >= field.runUs + (lapUs === undefined ? sprintUs : LATE_LAPS * lapUs);
  }
}

/** Whether most cars crossed between two times, or one drove a lap. A single car may only have been brought to its place. */
export function hasFieldLeft({ traces, shortestUs }: Race, fromUs: number, untilUs: number): boolean {
  const firstsUs = traces.map((trace) => trace.firstFrom(fromUs));
  const away = firstsUs.filter((firstUs) => firstUs < untilUs);
  const hasLapped = traces.some((trace) => trace.firstFrom(trace.firstFrom(fromUs) + shortestUs) < untilUs);
  return hasLapped || 2 * away.length > traces.length;
}

function firstIn(car: Crossings, { fromUs, untilUs }: Part): number {
  const firstUs = car.firstFrom(fromUs);
  return firstUs <= untilUs ? firstUs : Infinity;
}

function jumpOf(car: Crossings, { fromUs }: Part): number | undefined {
  const timeUs = car.firstFrom(fromUs - JUMP_START_US);
  return timeUs < fromUs ? timeUs : undefined;
}
