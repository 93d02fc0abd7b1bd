import { transponderKey } from '../../../base/transponders';
import type { VoidLap } from '../../../club/standings/lap';
import type { HoleCause, RaceNote, Rules } from '../../../contract/race';
import { type Amendment, ofKinds } from './amendments';
import type { Opening, RaceClock, RaceLine, Reading, RedFlag, Stage, Tone } from './lines';
import { type Counting, countingOf } from './older-races';
import type { CarLine, Sheet } from './sheet';
import { Trace } from './trace';

/** The stretch of a race from a start to a red flag, or to its end. */
export interface Part {
  fromUs: number;
  untilUs: number;
}

/** A time in which the decoder was unheard. `untilUs` is null while that lasts. */
export interface Outage {
  fromUs: number;
  untilUs: number | null;
}

/** A stretch of a race whose crossings may be missing. */
export interface Hole {
  cause: HoleCause;
  /** All is whole up to here. It is null where nobody can tell what is missing. */
  fromUs: number | null;
}

/** How far a race has got. After its tone it is `waiting` until its start is known on the decoder's clock. */
export type Phase =
  | { name: 'countdown' }
  | { name: 'waiting' }
  | { name: 'racing'; startUs: number }
  | { name: 'red-flag'; flag: RedFlag }
  | { name: 'over' }
  | { name: 'abandoned' };

export const voidLapKey = ({ transponder, endUs }: VoidLap): string => `${transponder} ${endUs}`;

/** All that has been recorded of one race. It is built from its file's lines alone, and judges nothing. */
export class Race {
  readonly counting: Counting;
  readonly notes = new Set<RaceNote>();
  readonly holes: Hole[] = [];
  readonly outages: Outage[] = [];
  /** The laps of its cars that their session has struck out or doubts. */
  readonly voidLaps = new Map<string, VoidLap>();
  /** For each correction's number, the session's laps that release 3 struck out with it. */
  readonly struckLaps = new Map<number, string[]>();
  amendments: Amendment[] = [];
  redFlags: RedFlag[] = [];
  clock: RaceClock | undefined;
  tone: Tone | undefined;
  reading: Reading | undefined;
  /** The result as it was last stored. It is out of date if anything has been recorded since. */
  stored: { sheet: Sheet; number: number; isUpToDate: boolean } | undefined;
  /** How many lines of its file are damaged, other than by a power cut that cost nothing. */
  damagedLines = 0;
  /** When a marshal stopped it. A time that has not come is infinite, here and in the counting. */
  stoppedUs = Infinity;
  /** The time of the latest crossing, and that of the latest before it was last abandoned. */
  lastUs = -Infinity;
  lastBeforeAbandoningUs = -Infinity;
  crossings = 0;
  lastAmendment = 0;
  /** How many lines there have been. */
  version = 0;
  /** Whether it has been run or corrected since its file was read. */
  isTouched = false;
  private readonly stages = new Set<Stage>();
  private readonly tracesByKey = new Map<string, Trace>();
  private pulseUs: number | undefined;

  constructor(
    readonly id: number,
    readonly opening: Opening,
  ) {
    this.counting = countingOf(opening);
  }

  get rules(): Rules {
    return this.opening.rules;
  }

  get phase(): Phase {
    const { stages, startUs } = this;
    const flag = this.redFlags.at(-1);
    if (stages.has('abandoned') || this.amendments.some(({ kind }) => kind === 'abandon')) return { name: 'abandoned' };
    if (stages.has('over') || this.countedBackUs < Infinity) return { name: 'over' };
    if (!stages.has('go')) return { name: 'countdown' };
    if (flag?.restartUs === null) return { name: 'red-flag', flag };
    return startUs === undefined ? { name: 'waiting' } : { name: 'racing', startUs };
  }

  /** Whether an earlier release finished it, and nobody has corrected it since. Its result and its laps then stay as they are. */
  get isAsReleased(): boolean {
    return !this.isTouched && this.stored === undefined && this.tone === undefined;
  }

  /** Whether it has finished or been abandoned. */
  get isOver(): boolean {
    const { name } = this.phase;
    return name === 'over' || name === 'abandoned';
  }

  /** A race that is over still takes passings for a while, since late ones may count, and a correction may move its end. */
  get takesPassings(): boolean {
    return !this.stages.has('closed') && !this.stages.has('abandoned');
  }

  get hasHadTone(): boolean {
    return this.stages.has('go');
  }

  /** Whether no restart has followed the last red flag. A race can end so. */
  get isUnderRedFlag(): boolean {
    return this.redFlags.at(-1)?.restartUs === null;
  }

  get isUnheard(): boolean {
    return this.outages.at(-1)?.untilUs === null;
  }

  get traces(): Trace[] {
    return [...this.tracesByKey.values()];
  }

  get traceCount(): number {
    return this.tracesByKey.size;
  }

  /** Crossings count from here: the gate's pulse, or else the tone. */
  get startUs(): number | undefined {
    return this.rules.start === 'gate' ? this.pulseUs : (this.clock?.toneUs ?? undefined);
  }

  /** There is none before the start, and one more after each restart. */
  get parts(): Part[] {
    const startsUs = [this.startUs ?? null, ...this.redFlags.map(({ restartUs }) => restartUs)];
    return startsUs.flatMap((fromUs, index) =>
      fromUs === null ? [] : { fromUs, untilUs: this.redFlags[index]?.atUs ?? Infinity },
    );
  }

  /** The last crossing before the hole that a marshal has counted back from. */
  get countedBackUs(): number {
    return ofKinds(this.amendments, 'countback').at(-1)?.atUs ?? Infinity;
  }

  /** No crossing after this counts. */
  get stopUs(): number {
    return Math.min(this.stoppedUs, this.countedBackUs);
  }

  get shortestUs(): number {
    const corrected = this.amendments.findLast(({ kind }) => kind === 'shortest');
    return Math.round(1e6 * (corrected?.value ?? this.opening.shortest));
  }

  trace(transponder: string): Trace | undefined {
    return this.tracesByKey.get(transponder) ?? this.tracesByKey.get(transponderKey(transponder));
  }

  /** A transponder's first crossing since the start. */
  firstCrossingUs(trace: Trace): number {
    const { startUs } = this;
    return startUs === undefined ? Infinity : trace.firstFrom(startUs);
  }

  /** A transponder's crossings since the start. */
  crossingsOf(trace: Trace): number {
    const { startUs } = this;
    return startUs === undefined ? 0 : trace.countFrom(startUs);
  }

  /** How long the race had stood still under red flags by this time. */
  pausedUs(timeUs: number): number {
    const lengthsUs = this.redFlags.map(({ atUs, restartUs }) => Math.min(restartUs ?? Infinity, timeUs) - atUs);
    return lengthsUs.reduce((sum, lengthUs) => sum + Math.max(0, lengthUs), 0);
  }

  /** The same race as it would be with further corrections. It shares its crossings with this one, and takes no lines. */
  withAmendments(more: Amendment[]): Race {
    return Object.assign(new Race(this.id, this.opening), this, { amendments: [...this.amendments, ...more] });
  }

  /** Any race but the last is over, even if the line that says so was lost. */
  supersede(): void {
    this.stages.add('over');
  }

  apply(line: RaceLine): void {
    if ('cutOff' in line) return;
    if ('result' in line) return this.store(line.result);
    this.version++;
    if (this.stored) this.stored.isUpToDate = false;
    if ('us' in line) this.cross(line.t, line.us);
    else if ('car' in line) this.noteCar(line);
    else if ('clock' in line) this.clock = line.clock;
    else if ('pulseUs' in line) this.pulseUs = line.pulseUs;
    else if ('stopUs' in line) this.stoppedUs = line.stopUs;
    else if ('redFlags' in line) this.redFlags = line.redFlags;
    else if ('note' in line) this.notes.add(line.note);
    else if ('hole' in line) this.holes.push({ cause: line.hole, fromUs: line.fromUs });
    else if ('unheardUs' in line) this.outages.push({ fromUs: line.unheardUs, untilUs: null });
    else if ('heardUs' in line) this.endOutage(line.heardUs);
    else if ('reading' in line) this.reading = line.reading;
    else if ('stage' in line) this.reach(line.stage, line.tone);
    else if ('lap' in line) this.judge(line.lap, line.isVoid);
    else if ('struck' in line) this.struckLaps.set(line.by, [...(this.struckLaps.get(line.by) ?? []), ...line.struck]);
    else if ('undo' in line) this.amendments = this.amendments.filter(({ number }) => number !== line.undo);
    else this.amend(line.amend);
  }

  private store(sheet: Sheet | 'stands'): void {
    if (sheet !== 'stands') this.stored = { sheet, number: (this.stored?.number ?? 0) + 1, isUpToDate: true };
    else if (this.stored) this.stored.isUpToDate = true;
  }

  private reach(stage: Stage, tone: Tone | undefined): void {
    this.stages.add(stage);
    this.tone ??= tone;
  }

  private endOutage(untilUs: number): void {
    const outage = this.outages.at(-1);
    if (outage) outage.untilUs = untilUs;
  }

  private judge(lap: VoidLap, isVoid: boolean): void {
    if (isVoid) this.voidLaps.set(voidLapKey(lap), lap);
    else this.voidLaps.delete(voidLapKey(lap));
  }

  private noteCar(line: CarLine): Trace {
    const trace = this.trace(line.car) ?? new Trace(line);
    trace.line = line;
    this.tracesByKey.set(transponderKey(line.car), trace);
    return trace;
  }

  private cross(transponder: string, timeUs: number): void {
    // The transponder's own line may be among the damaged ones.
    const trace = this.trace(transponder) ?? this.noteCar({ car: transponder, from: 1 });
    trace.add(timeUs);
    this.crossings++;
    this.lastUs = Math.max(this.lastUs, timeUs);
  }

  private amend(amendment: Amendment): void {
    this.lastAmendment = amendment.number;
    this.amendments = [...this.amendments, amendment];
    if (amendment.kind === 'abandon') this.lastBeforeAbandoningUs = this.lastUs;
  }
}
