import { CLOCK_TOLERANCE_US } from './decoder-clock';
import type { Range } from './resend/range';

const SIZE = 16_384;
const MAX_SKIPPED = 100;

/** A passing's number and its decoder time. */
export type Fingerprint = [passingNumber: number, decoderTimeUs: number];

/**
 * What a passing is whose number has been passed: a `repeat` of a known one, `late` for a gap that was given up, `older`
 * than all that is known, or else `different`, and so of a new numbering.
 */
export type Recollection = 'repeat' | 'late' | 'older' | 'different';

/** Remembers the recent passings of one numbering, to tell a repeat from a decoder that has started again. */
export class PassingMemory {
  private readonly numbers = new Float64Array(SIZE).fill(-1);
  private readonly times = new Float64Array(SIZE);
  private skipped: (Range & { afterUs: number; beforeUs: number })[] = [];
  private first: { number: number; timeUs: number } | undefined;
  private lastTimeUs = -Infinity;

  add(number: number, timeUs: number): void {
    this.numbers[number % SIZE] = number;
    this.times[number % SIZE] = timeUs;
    this.first ??= { number, timeUs };
    this.lastTimeUs = timeUs;
  }

  has(number: number): boolean {
    return this.numbers[number % SIZE] === number;
  }

  /** Notes a gap that was given up, with the times of the passings on either side. */
  skip(gap: Range, afterUs: number, beforeUs: number): void {
    this.skipped = [...this.skipped.slice(1 - MAX_SKIPPED), { ...gap, afterUs, beforeUs }];
  }

  /** `nextTimeUs` is the time of the first passing to come, or of the one before it. */
  clear(nextTimeUs: number): void {
    this.numbers.fill(-1);
    this.skipped = [];
    this.first = undefined;
    this.lastTimeUs = nextTimeUs;
  }

  recall(number: number, timeUs: number, toleranceUs: number): Recollection {
    if (this.has(number))
      return Math.abs((this.times[number % SIZE] ?? 0) - timeUs) <= toleranceUs ? 'repeat' : 'different';
    const gap = this.skipped.find(({ from, until }) => number >= from && number <= until);
    if (gap) {
      const clockWasReset = gap.beforeUs < gap.afterUs;
      const fits = timeUs >= gap.afterUs - CLOCK_TOLERANCE_US && timeUs <= gap.beforeUs + CLOCK_TOLERANCE_US;
      return fits || clockWasReset ? 'late' : 'different';
    }
    const laterUs = this.first && number < this.first.number ? this.first.timeUs : this.lastTimeUs;
    return timeUs <= laterUs + CLOCK_TOLERANCE_US ? 'older' : 'different';
  }
}
