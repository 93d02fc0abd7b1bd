import type { StoredLap } from '../session/session-files';
import { RecentMap } from '../shared/recent-map';
import { type RecentLap, Runner } from './runner';

const MAX_TRANSPONDERS = 1000;
const LATEST_LAPS = 20;

/** The standings of one session. */
export class Board {
  /** The transponder that crossed last comes last. */
  readonly runners = new RecentMap<string, Runner>(MAX_TRANSPONDERS);
  /** Newest first. */
  readonly latest: { transponder: string; lap: RecentLap }[] = [];
  /** Struck ones included. */
  lapCount = 0;
  fastestMs = Infinity;

  runner(transponder: string): Runner {
    return this.runners.get(transponder) ?? new Runner(transponder);
  }

  add(lap: StoredLap, struck: boolean, isLive = false): void {
    const { transponder } = lap;
    const runner = this.runner(transponder);
    this.runners.set(transponder, runner);
    const recent = runner.add(lap, struck);
    const ageMs = isLive ? 0 : Date.now() - Date.parse(lap.time ?? '');
    if (ageMs >= 0) runner.seenAtMs = performance.now() - ageMs;
    this.lapCount++;
    if (struck) return;
    this.fastestMs = Math.min(this.fastestMs, lap.lapTimeMs);
    if (this.latest.unshift({ transponder, lap: recent }) > LATEST_LAPS) this.latest.pop();
  }

  /** Fastest first. */
  ranking(): Runner[] {
    return [...this.runners.values()]
      .filter(({ total }) => total.laps > 0)
      .sort((a, b) => a.total.bestMs - b.total.bestMs || a.transponder.localeCompare(b.transponder));
  }
}
