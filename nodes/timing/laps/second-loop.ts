import type { PassingInput } from '../../base/messages';
import { RecentMap } from '../../base/recent-map';

const MAX_TRANSPONDERS = 10_000;
const MAX_LOOPS = 8;
/** The times of two decoders are compared on the host's clock, which is no better than this. */
const TOLERANCE_MS = 1000;
/** So long after the last lap that overlapped, the second loop is taken to be gone. */
const REMEMBERED_MS = 600_000;

/** The laps of one car that one decoder has had counted without a break. */
interface Run {
  /** How many laps of all cars had been counted with its last. */
  count: number;
  source: string | undefined;
  firstLapMs: number;
  /** When its first and its last lap ended, on the host's clock. */
  firstTime: unknown;
  lastTime: unknown;
}

/** How a lap began: after how many counted laps of all cars, at which node, and whether with a passing that was sent again. */
export interface LapStart {
  count: number;
  source: string | undefined;
  isRecovered: boolean;
}

const msOf = (time: unknown): number => (typeof time === 'string' ? Date.parse(time) : NaN);

/** Keeps two loops from both timing one car. Their clocks differ, so it goes by the order in which their passings come. */
export class SecondLoop {
  /** How many laps have been counted. */
  count = 0;
  private runs = new RecentMap<string, Map<string, Run>>(MAX_TRANSPONDERS);
  private last: { decoders: [string, string]; atMs: number } | undefined;

  /** The two decoders, while their laps overlap. */
  get clash(): [string, string] | undefined {
    return this.last && performance.now() - this.last.atMs < REMEMBERED_MS ? this.last.decoders : undefined;
  }

  /** A deploy may have taken a decoder away, or put another in its place. */
  forget(): void {
    this.runs = new RecentMap(MAX_TRANSPONDERS);
    this.last = undefined;
  }

  /** Counts a lap, unless it overlaps one that another decoder has had counted. */
  admit(passing: PassingInput, transponder: string, lapTimeMs: number, start: LapStart): boolean {
    const decoder = passing.decoderId ?? '';
    const runs = this.runs.get(transponder) ?? new Map<string, Run>();
    const others = [...runs].filter(([other]) => other !== decoder);
    const isLate = start.isRecovered || passing.recovered === true;
    const mayBeOutOfOrder = (run: Run): boolean => isLate || run.source !== start.source;
    const rival = others.find(
      ([, run]) => run.count > start.count || (mayBeOutOfOrder(run) && overlaps(run, passing, lapTimeMs)),
    );
    if (rival) {
      this.last = { decoders: [rival[0], decoder], atMs: performance.now() };
      return false;
    }

    const own = runs.get(decoder);
    const goesOn = own !== undefined && others.every(([, run]) => run.count < own.count);
    const { firstLapMs, firstTime } = goesOn ? own : { firstLapMs: lapTimeMs, firstTime: passing.time };
    if (!own && runs.size >= MAX_LOOPS) runs.clear();
    runs.set(decoder, { count: ++this.count, source: start.source, firstLapMs, firstTime, lastTime: passing.time });
    this.runs.set(transponder, runs);
    return true;
  }
}

/** Passings that are sent again, or held up on a link of their own, come out of order. Only their times can tell then. */
function overlaps({ firstTime, firstLapMs, lastTime }: Run, { time }: PassingInput, lapTimeMs: number): boolean {
  const fromMs = Math.max(msOf(firstTime) - firstLapMs, msOf(time) - lapTimeMs);
  return Math.min(msOf(lastTime), msOf(time)) - fromMs > TOLERANCE_MS;
}
