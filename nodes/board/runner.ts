import type { StoredLap } from '../session/session-files';
import type { BestMark, Lap } from '../shared/messages';
import { type Figures, Statistics } from './statistics';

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
}

export type StintFigures = Figures & { stint: number };

/** One transponder's part in a session. */
export class Runner {
  readonly total = new Statistics();
  readonly recent: RecentLap[] = [];
  /** The signal strength, smoothed over about ten laps. */
  strength: number | null = null;
  /** When it last crossed the line, on the monotonic clock. */
  seenAtMs = -Infinity;
  private stint = new Statistics();
  private readonly earlierStints: StintFigures[] = [];
  private decoderId: Lap['decoderId'];
  private decoderTimeUs: Lap['decoderTimeUs'];

  constructor(readonly transponder: string) {}

  get stints(): StintFigures[] {
    const last = this.recent.at(-1);
    return last ? [...this.earlierStints, { stint: last.stint, ...this.stint.figures }] : [];
  }

  get isOnTrack(): boolean {
    return performance.now() - this.seenAtMs < Math.max(MIN_ON_TRACK_MS, 2 * (this.recent.at(-1)?.lapTimeMs ?? 0));
  }

  /** Where a new lap belongs. */
  place(lap: Lap): Pick<StoredLap, 'lapNumber' | 'stint'> {
    const last = this.recent.at(-1);
    if (!last) return { lapNumber: 1, stint: 1 };
    return { lapNumber: last.lapNumber + 1, stint: this.continues(lap) ? last.stint : last.stint + 1 };
  }

  add(lap: StoredLap, struck: boolean): RecentLap {
    const { lapNumber, lapTimeMs, stint, best, strength } = lap;
    const last = this.recent.at(-1);
    if (last && last.stint !== stint) {
      if (this.earlierStints.push({ stint: last.stint, ...this.stint.figures }) >= MAX_STINTS)
        this.earlierStints.shift();
      this.stint = new Statistics();
    }
    for (const statistics of [this.total, this.stint]) {
      if (struck || last?.stint !== stint || last.lapNumber + 1 !== lapNumber) statistics.breakRun();
      if (!struck) statistics.add(lapTimeMs);
    }
    ({ decoderId: this.decoderId, decoderTimeUs: this.decoderTimeUs } = lap);
    if (typeof strength === 'number') this.strength = 0.9 * (this.strength ?? strength) + 0.1 * strength;

    const recent = {
      lapNumber,
      lapTimeMs,
      stint,
      best,
      afterGap: lap.afterGap === true,
      recovered: lap.recovered === true,
      struck,
    };
    if (this.recent.push(recent) > MAX_RECENT_LAPS) this.recent.shift();
    return recent;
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
