import { RecentMap } from '../../base/recent-map';
import { BEEP_PEAK, join, limited } from './clip';
import { Composer } from './composer';
import type { LapCall } from './lap-call';
import { Speaker } from './speaker';

const MAX_CARS = 1000;
/** A best lap's beep is played this much faster, which makes it a fifth higher. */
const HIGHER = 1.5;
/** With these reasons, a passing that ends no lap begins one. */
const BEGINS_A_LAP = ['first', 'too-long', 'clock-reset'];

/** Says which crossings get a beep, and which beep. */
export class Beeper {
  /** Laps that have not been through amb-session say nothing of bests, so each car's own is kept here. */
  private readonly bestsMs = new RecentMap<string | null, number>(MAX_CARS);

  constructor(
    private readonly composer: Pick<Composer, 'voice'>,
    private readonly speaker: Pick<Speaker, 'beep' | 'gain'>,
  ) {}

  lap(lap: LapCall, isJudged: boolean): void {
    const isOwnBest = !lap.isDoubted && lap.lapTimeMs < (this.bestsMs.get(lap.transponder) ?? Infinity);
    const isBest = isJudged ? lap.isBest : isOwnBest && this.bestsMs.has(lap.transponder);
    if (isOwnBest) this.bestsMs.set(lap.transponder, lap.lapTimeMs);
    if (!lap.recovered) this.beep(isBest);
  }

  noLap(reason: unknown, passing: unknown): void {
    const isRecovered = (passing as { recovered?: unknown } | null)?.recovered === true;
    if (BEGINS_A_LAP.some((each) => each === reason) && !isRecovered) this.beep(false);
  }

  private beep(isBest: boolean): void {
    const { rate, samples } = join([limited(this.composer.voice.word('beep'), BEEP_PEAK)], this.speaker.gain);
    this.speaker.beep({ rate: isBest ? Math.round(rate * HIGHER) : rate, samples });
  }
}
