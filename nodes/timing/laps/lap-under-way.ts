import { type Habits, closeGaps, crossingsAmong, isParked, joinedPartUs } from './reads';

/** Reads inside a lap are noted this far apart at least, and this many at most. */
const READ_SPACING_US = 1e6;
const MAX_READS = 64;
/** A parked car that is not read for this long has left. */
const LEFT_US = 12e6;

export type Verdict =
  /** The car was read sooner than the shortest lap. `isNoted` says whether that read bears on the lap. */
  | { kind: 'too-short'; isNoted: boolean }
  /** The car stands by the loop. Its next lap begins when it was last heard. */
  | { kind: 'parked' }
  /** If the lap seems to be several laps joined, `joinedPartUs` is the shortest of them. */
  | { kind: 'lap'; joinedPartUs: number | undefined };

/** Follows one car round the track, and tells what each read of it means. Practice and races both go by this rule. */
export class LapUnderWay {
  /** The reads since the lap began, counted from its start. */
  private reads: number[] = [];
  private isParked = false;
  /** How many close reads in a row led up to the lap's start. */
  private closeGapsBefore = 0;
  private habits: Habits = { strays: 0, paceUs: undefined };

  constructor(public startUs: number) {}

  /** Begins a lap at this time, whatever came before. */
  restart(timeUs: number): void {
    this.startUs = timeUs;
    if (this.reads.length > 0) this.reads = [];
    this.isParked = false;
    this.closeGapsBefore = 0;
  }

  /**
   * Judges a read that comes after the lap's start. Unless it is too short, the next lap begins with it.
   * `findsJoinedLaps` is false for a loop that hears cars at half distance, where a read inside a lap means nothing.
   */
  take(timeUs: number, shortestUs: number, findsJoinedLaps = true): Verdict {
    const { reads } = this;
    const elapsedUs = timeUs - this.startUs;
    if (this.isParked && elapsedUs < Math.min(shortestUs, LEFT_US)) return this.park(timeUs);
    if (elapsedUs < shortestUs) return this.noteRead(elapsedUs);
    if (reads.length > 0 && isParked(reads, elapsedUs, findsJoinedLaps ? this.closeGapsBefore : 0))
      return this.park(timeUs);

    const crossings = findsJoinedLaps ? crossingsAmong(reads, elapsedUs) : [];
    const partUs = joinedPartUs(crossings, elapsedUs, this.habits);
    const hadStrayRead = partUs === undefined && crossings.length > 0;
    this.habits = { strays: hadStrayRead ? this.habits.strays + 1 : 0, paceUs: partUs ?? this.habits.paceUs };
    this.restart(timeUs);
    if (reads.length > 0) this.closeGapsBefore = closeGaps(reads, elapsedUs);
    return { kind: 'lap', joinedPartUs: partUs };
  }

  private park(timeUs: number): Verdict {
    this.restart(timeUs);
    this.isParked = true;
    return { kind: 'parked' };
  }

  private noteRead(elapsedUs: number): Verdict {
    const isNoted = elapsedUs - (this.reads.at(-1) ?? 0) >= READ_SPACING_US;
    if (isNoted) this.reads.push(elapsedUs);
    if (this.reads.length > MAX_READS) this.reads.shift();
    return { kind: 'too-short', isNoted };
  }
}
