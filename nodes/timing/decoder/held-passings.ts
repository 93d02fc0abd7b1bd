import type { PassingRecord } from './records';

export interface Arrival {
  record: PassingRecord;
  number: number;
  recovered: boolean;
  /** When it came, on the monotonic clock. */
  atMs: number;
}

/** The passings that wait for an earlier one, in the order of their numbers. */
export class HeldPassings {
  private arrivals: Arrival[] = [];

  get size(): number {
    return this.arrivals.length;
  }

  get first(): Arrival | undefined {
    return this.arrivals[0];
  }

  get last(): Arrival | undefined {
    return this.arrivals.at(-1);
  }

  find(number: number): Arrival | undefined {
    const arrival = this.arrivals[this.countBelow(number)];
    return arrival?.number === number ? arrival : undefined;
  }

  add(arrival: Arrival): void {
    this.arrivals.splice(this.countBelow(arrival.number), 0, arrival);
  }

  /** Takes out the passings that follow on from a number without a gap. */
  takeFrom(next: number): Arrival[] {
    let count = 0;
    while (this.arrivals[count]?.number === next + count) count++;
    return this.arrivals.splice(0, count);
  }

  /** The last number, up to the given one, that is missing before a held passing. */
  lastMissing(until: number): number {
    let number = Math.min(until, this.last?.number ?? until);
    while (this.find(number)) number--;
    return number;
  }

  /** Drops some of the newest, to be fetched again in their turn. The very last stays, to show how far the numbers go. */
  dropNewest(count: number): void {
    this.arrivals.splice(-count - 1, count);
  }

  private countBelow(number: number): number {
    let low = 0;
    let high = this.arrivals.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((this.arrivals[middle] as Arrival).number < number) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
