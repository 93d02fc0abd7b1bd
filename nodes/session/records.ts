import * as v from 'valibot';
import { count } from '../shared/messages';
import { RecentMap } from '../shared/recent-map';
import type { StoredLap } from './session-files';

const MAX_TRANSPONDERS = 10_000;

export const bestLapSchema = v.object({
  transponder: v.string(),
  lapTimeMs: count,
  id: v.string(),
  session: v.string(),
  lapNumber: count,
});
export type BestLap = v.InferOutput<typeof bestLapSchema>;

/** The earlier of two equal laps stands. */
export function faster(earlier: BestLap | undefined, later: BestLap | undefined): BestLap | undefined {
  return !earlier || (later && later.lapTimeMs < earlier.lapTimeMs) ? later : earlier;
}

/** Each transponder's best lap, and the best of all. */
export class Records {
  track: BestLap | undefined;
  private readonly personal = new RecentMap<string, BestLap>(MAX_TRANSPONDERS);

  constructor(laps: Iterable<BestLap> = []) {
    for (const lap of laps) this.offer(lap);
  }

  of(transponder: string): BestLap | undefined {
    return this.personal.get(transponder) ?? (this.track?.transponder === transponder ? this.track : undefined);
  }

  offer({ transponder, lapTimeMs, id, session, lapNumber }: BestLap | StoredLap): void {
    const known = this.of(transponder);
    const best = known && known.lapTimeMs <= lapTimeMs ? known : { transponder, lapTimeMs, id, session, lapNumber };
    // Set even when unchanged, so that a full table forgets those who stopped coming.
    this.personal.set(transponder, best);
    this.track = faster(this.track, best);
  }

  /** The track record comes first, so that it keeps its place in a tie when these are offered again. */
  all(): BestLap[] {
    return this.track ? [this.track, ...[...this.personal.values()].filter((lap) => lap !== this.track)] : [];
  }
}
