import { extended } from '../../base/extended';
import type { Lap, PassingInput } from '../../base/messages';
import { RecentMap } from '../../base/recent-map';
import type { Trail } from '../../base/trail';
import { type Advice, ShortestLapAdviser } from './advice';
import { Gates, clockOf } from './gates';
import { type Habits, closeGaps, crossingsAmong, isParked, joinedPartUs } from './reads';
import type { PairSettings } from './settings';
import { Survey } from './survey';

const MAX_TRANSPONDERS = 10_000;
const MAX_DECODERS = 100;
/** Reads inside a lap are noted this far apart at least, and this many at most. */
const READ_SPACING_US = 1e6;
const MAX_READS = 64;
/** A parked car that is not read for this long has left. */
const LEFT_US = 12e6;

export type NoLapReason =
  | 'first'
  | 'clock-reset'
  | 'too-short'
  | 'too-long'
  | 'ignored'
  | 'late'
  | 'incomplete'
  | 'parked'
  | 'gate'
  | 'no-gate'
  | 'ride-back';

export type Pairing = { kind: 'lap'; lap: Lap } | { kind: 'no-lap'; reason: NoLapReason; elapsedMs: number | null };

interface LapStart extends Habits {
  timeUs: number;
  epoch: number;
  gaps: number;
  /** The passings since, counted from the start. */
  reads: number[];
  closeGapsBefore: number;
  parked: boolean;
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
  readonly survey = new Survey();
  private readonly starts = new RecentMap<string, LapStart>(MAX_TRANSPONDERS);
  private readonly numbering = new RecentMap<string, { last: number; gaps: number }>(MAX_DECODERS);
  private ignored = new Set<string>();
  private minUs = 0;
  private maxUs = 0;
  private restartOnShort = false;
  private doubtJoined = true;
  /** Blank for laps. */
  private gate = '';
  private readonly gates = new Gates();
  private readonly adviser = new ShortestLapAdviser();

  /** Null while the shortest lap seems to fit. */
  get advice(): Advice | null {
    return this.doubtJoined && this.gate === '' ? this.adviser.adviceFor(this.minUs) : null;
  }

  /** In seconds. */
  get bounds(): { shortest: number; longest: number } {
    return { shortest: this.minUs / 1e6, longest: this.maxUs / 1e6 };
  }

  ignores(transponder: string): boolean {
    return this.ignored.has(transponder.toUpperCase());
  }

  /** Laps under way go on. */
  configure(settings: PairSettings): void {
    this.restartOnShort = settings.restartOnShort;
    this.doubtJoined = settings.doubtJoined;
    this.gate = settings.gate.toUpperCase();
    this.ignored = new Set([...settings.ignore, settings.gate].map((transponder) => transponder.toUpperCase()));
    this.minUs = Math.round(settings.minLapTime * 1e6);
    this.maxUs = Math.round(settings.maxLapTime * 1e6);
  }

  add(passing: PassingInput, trail: Trail = this.continuityOf(passing)): Pairing {
    const { epoch = 0, gaps = 0 } = trail;
    const { transponder, decoderTimeUs: timeUs } = passing;
    if (transponder === null || timeUs === null) return noLap('incomplete');
    if (this.gate !== '') return this.addToRuns(passing, transponder, timeUs, trail);
    if (this.ignores(transponder)) return noLap('ignored');
    this.survey.add(transponder, timeUs);

    const key = `${passing.decoderId ?? ''}\n${transponder}`;
    const start = this.starts.get(key);
    const begin = (result: Pairing, known?: Partial<LapStart>): Pairing => {
      const { strays = 0, paceUs } = start ?? {};
      this.starts.set(key, {
        timeUs,
        epoch,
        gaps,
        reads: [],
        closeGapsBefore: 0,
        parked: false,
        strays,
        paceUs,
        ...known,
      });
      trail.startsLap?.(this.maxUs);
      return result;
    };

    if (!start) return begin(noLap('first'));
    if (start.epoch !== epoch) return begin(noLap('clock-reset'));
    const elapsedUs = timeUs - start.timeUs;
    // A replay of the start itself.
    if (elapsedUs === 0) return begin(noLap('too-short', 0), start);
    // Starting a lap at an old passing would make the next one too long.
    if (elapsedUs < 0) return passing.recovered ? noLap('late', elapsedUs) : begin(noLap('clock-reset'));
    if (elapsedUs > this.maxUs) return begin(noLap('too-long', elapsedUs));
    // A lap from here on begins when the car was last heard.
    if (start.parked && elapsedUs < Math.min(this.minUs, LEFT_US))
      return begin(noLap('parked', elapsedUs), { parked: true });
    const { reads } = start;
    if (elapsedUs < this.minUs) {
      if (this.restartOnShort) return begin(noLap('too-short', elapsedUs));
      if (elapsedUs - (reads.at(-1) ?? 0) >= READ_SPACING_US) {
        if (reads.push(elapsedUs) > MAX_READS) reads.shift();
        trail.isInLap?.();
      }
      return noLap('too-short', elapsedUs);
    }
    if (reads.length > 0 && isParked(reads, elapsedUs, this.doubtJoined ? start.closeGapsBefore : 0))
      return begin(noLap('parked', elapsedUs), { parked: true });

    const crossings = this.doubtJoined ? crossingsAmong(reads, elapsedUs) : [];
    const partUs = joinedPartUs(crossings, elapsedUs, start);
    this.adviser.add(partUs);
    const afterGap = gaps !== start.gaps;
    const doubt = partUs !== undefined ? 'joined' : afterGap ? 'gap' : null;
    const lapTimeMs = Math.trunc(elapsedUs / 1000);
    const lap = extended(passing, { transponder, id: lapId(passing), lapTimeMs, afterGap, doubt });
    return begin(
      { kind: 'lap', lap },
      {
        strays: partUs === undefined && crossings.length > 0 ? start.strays + 1 : 0,
        paceUs: partUs ?? start.paceUs,
        closeGapsBefore: reads.length > 0 ? closeGaps(reads, elapsedUs) : 0,
      },
    );
  }

  private addToRuns(passing: PassingInput, transponder: string, timeUs: number, trail: Trail): Pairing {
    const { gates, maxUs } = this;
    const clock = clockOf(passing.decoderId, trail);
    const { gaps = 0 } = trail;
    if (transponder.toUpperCase() === this.gate) {
      if (gates.addPulse(clock, { timeUs, gaps })) trail.startsLap?.(maxUs, true);
      return noLap('gate');
    }
    if (this.ignores(transponder)) return noLap('ignored');
    const start = trail.restored ? 'ride-back' : gates.startOf(clock, transponder, timeUs, this.minUs, maxUs);
    if (trail.restored) gates.noteFinish(clock, transponder, timeUs);
    else this.survey.add(transponder, timeUs, typeof start === 'string' ? timeUs : start.timeUs);
    if (typeof start === 'string') return noLap(start);

    gates.noteFinish(clock, transponder, timeUs);
    // So that after a restart the ride back is still known for what it is.
    trail.startsLap?.(maxUs);
    const afterGap = gaps !== start.gaps;
    const lapTimeMs = Math.trunc((timeUs - start.timeUs) / 1000);
    const run = { id: lapId(passing), lapTimeMs, afterGap, doubt: afterGap ? 'gap' : null, gateTimeUs: start.timeUs };
    return { kind: 'lap', lap: extended(passing, { transponder, ...run }) };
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
