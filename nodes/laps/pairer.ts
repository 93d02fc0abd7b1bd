import type { Lap, PassingInput } from '../shared/messages';
import { RecentMap } from '../shared/recent-map';
import type { Trail } from '../shared/trail';
import type { PairSettings } from './settings';

const MAX_TRANSPONDERS = 10_000;
const MAX_DECODERS = 100;

export type NoLapReason = 'first' | 'clock-reset' | 'too-short' | 'too-long' | 'ignored' | 'late' | 'incomplete';

export type Pairing = { kind: 'lap'; lap: Lap } | { kind: 'no-lap'; reason: NoLapReason; elapsedMs: number | null };

interface LapStart {
  timeUs: number;
  epoch: number;
  gaps: number;
}

function noLap(reason: NoLapReason, elapsedUs: number | null = null): Pairing {
  return { kind: 'no-lap', reason, elapsedMs: elapsedUs === null ? null : Math.trunc(elapsedUs / 1000) };
}

// The passing number alone would repeat after the decoder is cleared, and P98 has none.
function lapId({ decoderId, passingNumber, transponder, decoderTimeUs }: PassingInput): string {
  return [decoderId, passingNumber, transponder, decoderTimeUs].map((part) => encodeURIComponent(part ?? '')).join('-');
}

/** Pairs the passings of each decoder and transponder into laps. */
export class LapPairer {
  private readonly starts = new RecentMap<string, LapStart>(MAX_TRANSPONDERS);
  private readonly numbering = new RecentMap<string, { last: number; gaps: number }>(MAX_DECODERS);
  private ignored = new Set<string>();
  private minUs = 0;
  private maxUs = 0;
  private restartOnShort = false;

  /** Laps under way go on. */
  configure(settings: PairSettings): void {
    this.restartOnShort = settings.restartOnShort;
    this.ignored = new Set(settings.ignore.map((transponder) => transponder.toUpperCase()));
    this.minUs = Math.round(settings.minLapTime * 1e6);
    this.maxUs = Math.round(settings.maxLapTime * 1e6);
  }

  add(passing: PassingInput, { epoch = 0, gaps = 0, startsLap }: Trail = this.continuityOf(passing)): Pairing {
    const { transponder, decoderTimeUs: timeUs } = passing;
    if (transponder === null || timeUs === null) return noLap('incomplete');
    if (this.ignored.has(transponder.toUpperCase())) return noLap('ignored');

    const key = `${passing.decoderId ?? ''}\n${transponder}`;
    const start = this.starts.get(key);
    const begin = (result: Pairing): Pairing => {
      this.starts.set(key, { timeUs, epoch, gaps });
      startsLap?.(this.maxUs);
      return result;
    };

    if (!start) return begin(noLap('first'));
    if (start.epoch !== epoch) return begin(noLap('clock-reset'));
    const elapsedUs = timeUs - start.timeUs;
    // A replay of the start itself.
    if (elapsedUs === 0) return begin(noLap('too-short', 0));
    // Starting a lap at an old passing would make the next one too long.
    if (elapsedUs < 0) return passing.recovered ? noLap('late', elapsedUs) : begin(noLap('clock-reset'));
    if (elapsedUs > this.maxUs) return begin(noLap('too-long', elapsedUs));
    if (elapsedUs < this.minUs) {
      const result = noLap('too-short', elapsedUs);
      return this.restartOnShort ? begin(result) : result;
    }
    const lapTimeMs = Math.trunc(elapsedUs / 1000);
    return begin({
      kind: 'lap',
      lap: { ...passing, transponder, id: lapId(passing), lapTimeMs, afterGap: gaps !== start.gaps },
    });
  }

  /** For passings that did not come straight from amb-decoder-in: their numbers are the only sign of a gap. */
  private continuityOf({ decoderId, passingNumber, recovered }: PassingInput): Trail {
    const known = this.numbering.get(decoderId ?? '');
    let gaps = known?.gaps ?? 0;
    if (typeof passingNumber === 'number' && !(known && recovered && passingNumber <= known.last)) {
      if (known && passingNumber > known.last + 1) gaps++;
      this.numbering.set(decoderId ?? '', { last: passingNumber, gaps });
    }
    return { gaps };
  }
}
