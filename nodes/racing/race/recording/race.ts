import { transponderKey } from '../../../base/transponders';
import type { RaceNote, Rules } from '../../../contract/race';
import type { Hole } from '../counting/holes';
import type { Amendment, CarLine, Opening, RaceClock, RaceLine, Reading, RedFlag, Stage, Tone } from './lines';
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

/** All that has been recorded of one race. It is built from its file's lines alone, and judges nothing. */
export class Race {
  readonly notes = new Set<RaceNote>();
  readonly stages = new Set<Stage>();
  /** For each correction's number, the session's laps that were struck out with it. */
  readonly struckLaps = new Map<number, string[]>();
  amendments: Amendment[] = [];
  redFlags: RedFlag[] = [];
  clock: RaceClock | undefined;
  tone: Tone | undefined;
  reading: Reading | undefined;
  readonly holes: Hole[] = [];
  readonly outages: Outage[] = [];
  /** How many lines of its file are damaged, other than by a power cut that cost nothing. */
  damagedLines = 0;
  /** When a marshal stopped it. */
  stoppedUs = Infinity;
  /** The time of the latest crossing. */
  lastUs = -Infinity;
  crossings = 0;
  lastAmendment = 0;
  /** How many lines there have been. */
  version = 0;
  private readonly tracesByKey = new Map<string, Trace>();
  private pulseUs: number | undefined;

  constructor(
    readonly id: number,
    readonly opening: Opening,
  ) {}

  get rules(): Rules {
    return this.opening.rules;
  }

  get isOfRelease2(): boolean {
    return this.opening.counting === undefined;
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

  get isPaused(): boolean {
    return this.redFlags.at(-1)?.restartUs === null;
  }

  get isAbandoned(): boolean {
    return this.stages.has('abandoned') || this.amendments.some(({ kind }) => kind === 'abandon');
  }

  get isOver(): boolean {
    return this.stages.has('over') || this.isAbandoned || this.countedBackUs < Infinity;
  }

  get isUnheard(): boolean {
    return this.outages.at(-1)?.untilUs === null;
  }

  /** The last crossing before the hole that a marshal has counted back from. */
  get countedBackUs(): number {
    return this.amendments.findLast(({ kind }) => kind === 'countback')?.atUs ?? Infinity;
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

  /** How long the race had stood still under red flags by this time. */
  pausedUs(timeUs: number): number {
    const lengthsUs = this.redFlags.map(({ atUs, restartUs }) => Math.min(restartUs ?? Infinity, timeUs) - atUs);
    return lengthsUs.reduce((sum, lengthUs) => sum + Math.max(0, lengthUs), 0);
  }

  apply(line: RaceLine): void {
    this.version++;
    if ('us' in line) this.cross(line.t, line.us);
    else if ('car' in line) this.noteCar(line);
    else if ('clock' in line) this.clock = line.clock;
    else if ('pulseUs' in line) this.pulseUs = line.pulseUs;
    else if ('stopUs' in line) this.stoppedUs = line.stopUs;
    else if ('redFlags' in line) this.redFlags = line.redFlags;
    else if ('note' in line) this.note(line.note);
    else if ('hole' in line) this.holes.push({ cause: line.hole, fromUs: line.fromUs });
    else if ('unheardUs' in line) this.outages.push({ fromUs: line.unheardUs, untilUs: null });
    else if ('heardUs' in line) this.endOutage(line.heardUs);
    else if ('reading' in line) this.reading = line.reading;
    else if ('stage' in line) this.reach(line.stage, line.tone);
    else if ('struck' in line) this.struckLaps.set(line.by, [...(this.struckLaps.get(line.by) ?? []), ...line.struck]);
    else if ('undo' in line) this.amendments = this.amendments.filter(({ number }) => number !== line.undo);
    else if ('amend' in line) this.amend(line.amend);
  }

  /** Of the holes that earlier releases noted, they asked only about a lost clock. */
  private note(note: RaceNote): void {
    if (note === 'clock') this.holes.push({ cause: note, fromUs: this.lastUs });
    else this.notes.add(note);
  }

  private reach(stage: Stage, tone: Tone | undefined): void {
    this.stages.add(stage);
    this.tone ??= tone;
  }

  private endOutage(untilUs: number): void {
    const outage = this.outages.at(-1);
    if (outage) outage.untilUs = untilUs;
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
  }
}
