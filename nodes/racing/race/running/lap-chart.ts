import type { RaceView } from './control';

/** A lap of a race. `place` and `gapMs` compare it with the cars that have ended the same lap. */
export interface RaceLap {
  race: number;
  transponder: string;
  driver: string | null;
  laps: number;
  lapTimeMs: number;
  totalMs: number;
  place: number;
  gapMs: number;
}

/** Finds the laps that have been driven since it last saw a race. Laps that a correction puts in among earlier ones are no news. */
export class LapChart {
  private readonly seenUntilUs = new Map<string, number>();

  /** With `isWanted` false, it only takes note of them. */
  follow({ head, board: { scores }, nameOf }: RaceView, isWanted: boolean): RaceLap[] {
    const found: { endUs: number; lap: RaceLap }[] = [];
    for (const score of scores) {
      const { car, driven, transponder } = score;
      const seenUs = this.seenUntilUs.get(transponder) ?? -Infinity;
      this.seenUntilUs.set(transponder, Math.max(seenUs, car.endsUs[driven - 1] ?? seenUs));
      for (let index = driven - 1; isWanted && index >= 0 && car.lapEndUs(index) > seenUs; index--) {
        const totalMs = car.endsMs[index] ?? 0;
        const rivalsMs = scores.flatMap((other) =>
          other.driven > index && !other.disqualified ? (other.car.endsMs[index] ?? []) : [],
        );
        const aheadMs = rivalsMs.filter((ms) => ms < totalMs);
        const standing = { place: aheadMs.length + 1, gapMs: totalMs - Math.min(totalMs, ...aheadMs) };
        const { driver } = nameOf(score);
        const lap = {
          race: head.id,
          transponder,
          driver,
          laps: index + 1,
          lapTimeMs: car.lapMs(index),
          totalMs,
          ...standing,
        };
        found.push({ endUs: car.lapEndUs(index), lap });
      }
    }
    return found.sort((a, b) => a.endUs - b.endUs).map(({ lap }) => lap);
  }
}
