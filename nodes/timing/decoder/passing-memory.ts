import { CLOCK_TOLERANCE_US } from './decoder-clock';
import type { Range } from './resender';

const SIZE = 16_384;
const MAX_SKIPPED = 100;

/** A passing's number and its decoder time. */
export type Fingerprint = [passingNumber: number, decoderTimeUs: number];

/** Remembers the recent passings of one numbering, to tell a repeat from a decoder that has started again. */
export class PassingMemory {
  private readonly numbers = new Float64Array(SIZE).fill(-1);
  private readonly times = new Float64Array(SIZE);
  private skipped: (Range & { afterUs: number; beforeUs: number })[] = [];

  add(number: number, timeUs: number): void {
    this.numbers[number % SIZE] = number;
    this.times[number % SIZE] = timeUs;
  }

  /** Notes a gap that was given up, with the times of the passings on either side. */
  skip(gap: Range, afterUs: number, beforeUs: number): void {
    this.skipped = [...this.skipped.slice(1 - MAX_SKIPPED), { ...gap, afterUs, beforeUs }];
  }

  clear(): void {
    this.numbers.fill(-1);
    this.skipped = [];
  }

  recall(number: number, timeUs: number): 'repeat' | 'late' | 'different' | 'unknown' {
    if (this.numbers[number % SIZE] === number) return this.times[number % SIZE] === timeUs ? 'repeat' : 'different';
    const gap = this.skipped.find(({ from, until }) => number >= from && number <= until);
    if (!gap) return 'unknown';
    const clockWasReset = gap.beforeUs < gap.afterUs;
    const fits = timeUs >= gap.afterUs - CLOCK_TOLERANCE_US && timeUs <= gap.beforeUs + CLOCK_TOLERANCE_US;
    return fits || clockWasReset ? 'late' : 'different';
  }
}
