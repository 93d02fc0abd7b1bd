import { type BestMark, type Doubt, type Lap, isBelieved } from '../../base/messages';
import type { Figures, ShownLap } from '../../contract/laps';
import { Statistics } from '../../contract/statistics';
import { type Identity, type MarkedLap, type SessionAssignment, type StoredLap, doubtOf } from './lap';
import { type Bests, type LapRef, MAX_FAST, faster } from './record-book';

const MAX_RECENT_LAPS = 100;
const MAX_STINTS = 50;
const MIN_ON_TRACK_MS = 45_000;

export interface RecentLap {
  lapNumber: number;
  lapTimeMs: number;
  stint: number;
  best: BestMark | null;
  afterGap: boolean;
  recovered: boolean;
  struck: boolean;
  doubt: Doubt | null;
}

export type StintFigures = Figures & { stint: number };

export function recentLap(entry: MarkedLap): RecentLap {
  const { lapNumber, lapTimeMs, stint, best, afterGap, recovered } = entry.lap;
  const flags = { afterGap: afterGap === true, recovered: recovered === true, struck: entry.struck };
  return { lapNumber, lapTimeMs, stint, best, ...flags, doubt: doubtOf(entry) };
}

export function shownLap(transponder: string, lap: RecentLap, confirmed = false): ShownLap {
  const { lapNumber, lapTimeMs, stint } = lap;
  const marks = { best: lap.best ?? undefined, doubt: lap.doubt ?? undefined };
  const flags = {
    struck: lap.struck || undefined,
    recovered: lap.recovered || undefined,
    confirmed: confirmed || undefined,
  };
  return { transponder, lapNumber, lapTimeMs, stint, ...marks, ...flags };
}

/** One driver's part in a session with one transponder. A handover, or a change of class, starts another. */
export class Runner {
  readonly total = new Statistics();
  readonly recent: RecentLap[] = [];
  /** The signal strength, smoothed over about ten laps. */
  strength: number | null = null;
  /** When it last crossed the line, on the monotonic clock. */
  seenAtMs = -Infinity;
  /** Among the session's laps, the places of its last, its best, and its best on `layout`. */
  order = { last: 0, best: Infinity, onLayout: Infinity };
  bestLapNumber = 0;
  /** The latest layout that it has driven, and what it has done there. */
  layout = 0;
  onLayout: Bests = { laps: 0, fast: [] };
  private stint = new Statistics();
  private readonly earlierStints: StintFigures[] = [];
  private decoderId: Lap['decoderId'];
  /** When its last lap ended. */
  decoderTimeUs: Lap['decoderTimeUs'];

  constructor(
    /** What the session's file says. */
    public assignment: SessionAssignment,
    /** What that comes to today. */
    public who: Identity,
    private readonly firstStint = 1,
  ) {}

  get stints(): StintFigures[] {
    const last = this.recent.at(-1);
    return last ? [...this.earlierStints, { stint: last.stint, ...this.stint.figures }] : [];
  }

  get isOnTrack(): boolean {
    return performance.now() - this.seenAtMs < Math.max(MIN_ON_TRACK_MS, 2 * (this.recent.at(-1)?.lapTimeMs ?? 0));
  }

  /** Where a new lap belongs; with none given, one after a stop. */
  place(lap?: Lap): Pick<StoredLap, 'lapNumber' | 'stint'> {
    const last = this.recent.at(-1);
    if (!last) return { lapNumber: this.assignment.from, stint: this.firstStint };
    return { lapNumber: last.lapNumber + 1, stint: lap && this.continues(lap) ? last.stint : last.stint + 1 };
  }

  add(entry: MarkedLap, order: number): RecentLap {
    const { lap, struck, layout } = entry;
    const { lapNumber, lapTimeMs, stint, strength } = lap;
    const last = this.recent.at(-1);
    const recent = recentLap(entry);
    if (last && last.stint !== stint) {
      this.earlierStints.push({ stint: last.stint, ...this.stint.figures });
      if (this.earlierStints.length >= MAX_STINTS) this.earlierStints.shift();
      this.stint = new Statistics();
    }
    const counts = !struck && isBelieved(recent.doubt);
    if (counts && lapTimeMs < this.total.bestMs) {
      this.order.best = order;
      this.bestLapNumber = lapNumber;
    }
    this.order.last = order;
    for (const statistics of [this.total, this.stint]) {
      if (struck || last?.stint !== stint || last.lapNumber + 1 !== lapNumber) statistics.breakRun();
      if (counts) statistics.add(lapTimeMs);
      else if (!struck) statistics.addDoubted(lapTimeMs);
    }
    if (layout > this.layout) {
      this.layout = layout;
      this.onLayout = { laps: 0, fast: [] };
    }
    if (counts) this.count(lapRef(lap), order);
    else if (!struck && recent.doubt === 'fast')
      this.onLayout.fast = [...this.onLayout.fast, lapRef(lap)].slice(-MAX_FAST);

    this.decoderId = lap.decoderId;
    this.decoderTimeUs = lap.decoderTimeUs;
    if (typeof strength === 'number') this.strength = 0.9 * (this.strength ?? strength) + 0.1 * strength;
    this.recent.push(recent);
    if (this.recent.length > MAX_RECENT_LAPS) this.recent.shift();
    return recent;
  }

  /** Lets a fast lap count for the records at once. The other figures need the session to be read again. */
  lift({ id }: LapRef): void {
    const lap = this.onLayout.fast.find((fast) => fast.id === id);
    if (!lap) return;
    this.onLayout.fast = this.onLayout.fast.filter((fast) => fast !== lap);
    this.count(lap, this.order.last);
  }

  private count(lap: LapRef, order: number): void {
    this.onLayout.laps++;
    this.onLayout.best = faster(this.onLayout.best, lap);
    if (this.onLayout.best === lap) this.order.onLayout = order;
  }

  // A stop is longer than the longest lap, and a restart at a double read is shorter than the shortest. So this lap's
  // own time tells them apart, with no need for amb-lap-pair's settings.
  private continues({ decoderId, decoderTimeUs, lapTimeMs }: Lap): boolean {
    if (decoderId !== this.decoderId) return false;
    if (typeof decoderTimeUs !== 'number' || typeof this.decoderTimeUs !== 'number') return true;
    const pauseMs = (decoderTimeUs - this.decoderTimeUs) / 1000 - lapTimeMs;
    return pauseMs >= 0 && pauseMs < lapTimeMs;
  }
}

export function lapRef({ lapTimeMs, id, session, lapNumber }: StoredLap): LapRef {
  return { lapTimeMs, id, session, lapNumber };
}
