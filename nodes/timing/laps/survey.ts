import { RecentMap } from '../../base/recent-map';

const MAX_GAPS = 2000;
/** A meeting's check-in rests on these, and has 500 entries with a spare each. */
const MAX_HEARD = 1000;
const MAX_BINS = 400;

/** What crosses the loop, whether or not it makes a lap. It shows a marshal where the bounds belong. */
export class Survey {
  private readonly last = new RecentMap<string, { timeUs: number; atMs: number }>(MAX_HEARD);
  /** The latest times between two crossings, in whole seconds. A new one overwrites the oldest. */
  private readonly gaps: number[] = [];
  private count = 0;

  /** `fromUs` is given for a run, which does not begin at the last crossing. */
  add(transponder: string, timeUs: number, fromUs = this.last.get(transponder)?.timeUs ?? Infinity): void {
    const gapUs = timeUs - fromUs;
    if (gapUs > 0) this.gaps[this.count++ % MAX_GAPS] = Math.floor(gapUs / 1e6);
    this.last.set(transponder, { timeUs, atMs: performance.now() });
  }

  /** The one that crossed last comes first. */
  heard(): [transponder: string, agoMs: number][] {
    return [...this.last]
      .reverse()
      .map(([transponder, { atMs }]) => [transponder, Math.round(performance.now() - atMs)]);
  }

  /** A bin for each second, to a little beyond the longest lap. The last holds all longer times. */
  histogram(longestSeconds: number): number[] {
    const bins = Array<number>(Math.min(MAX_BINS, Math.ceil(longestSeconds * 1.15) + 1)).fill(0);
    for (const seconds of this.gaps) {
      const bin = Math.min(seconds, bins.length - 1);
      bins[bin] = (bins[bin] ?? 0) + 1;
    }
    return bins;
  }
}
