import { extended } from '../../base/extended';
import type { Doubt, Lap, PassingInput } from '../../base/messages';
import { RecentMap } from '../../base/recent-map';
import type { Slip } from '../../base/slip';
import { isSimulated } from '../../track/simulation';
import { type Advice, ShortestLapAdviser } from './advice';
import { Gates, clockOf } from './gates';
import { LapUnderWay } from './lap-under-way';
import type { Loop } from './loop';
import { ParkedCars } from './parked-cars';
import { type LapStart, SecondLoop } from './second-loop';
import type { PairSettings } from './settings';
import { Survey } from './survey';

const MAX_TRANSPONDERS = 10_000;
const MAX_DECODERS = 100;

export type NoLapReason =
  | 'first'
  | 'clock-reset'
  | 'too-short'
  | 'too-long'
  | 'ignored'
  | 'late'
  | 'incomplete'
  | 'parked'
  | 'overlap'
  | 'gate'
  | 'no-gate'
  | 'ride-back';

export type Pairing = { kind: 'lap'; lap: Lap } | { kind: 'no-lap'; reason: NoLapReason; elapsedMs: number | null };

interface Car {
  lap: LapUnderWay;
  /** The run of the decoder's clock that the lap began in, and how many gaps there had been by then. */
  epoch: number;
  gaps: number;
  start: LapStart;
}

function noLap(reason: NoLapReason, elapsedUs: number | null = null): Pairing {
  return { kind: 'no-lap', reason, elapsedMs: elapsedUs === null ? null : Math.trunc(elapsedUs / 1000) };
}

function doubtAbout(isJoined: boolean, afterGap: boolean): Doubt | null {
  if (isJoined) return 'joined';
  return afterGap ? 'gap' : null;
}

// The passing number alone would repeat after the decoder is cleared, and P98 has none.
function lapId({ decoderId, passingNumber, transponder, decoderTimeUs }: PassingInput): string {
  return [decoderId, passingNumber, transponder, decoderTimeUs].map((part) => encodeURIComponent(part ?? '')).join('-');
}

/** Pairs the passings of each decoder and transponder into laps. */
export class LapPairer implements Loop {
  readonly parked = new ParkedCars();
  readonly secondLoop = new SecondLoop();
  private survey = new Survey();
  /** Whether the survey is of simulated cars. It never has both kinds. */
  private isSimulated = false;
  private readonly cars = new RecentMap<string, Car>(MAX_TRANSPONDERS);
  private readonly numbering = new RecentMap<string, { last: number; gaps: number }>(MAX_DECODERS);
  private ignored = new Set<string>();
  private minUs = 0;
  private maxUs = 0;
  private restartOnShort = false;
  private doubtJoined = true;
  /** The transponder that the start gate sends. It is blank where laps are timed. */
  private gate = '';
  private readonly gates = new Gates();
  private readonly adviser = new ShortestLapAdviser();

  /** There is no advice while the shortest lap seems to fit. */
  get advice(): Advice | null {
    return this.doubtJoined && this.gate === '' ? this.adviser.adviceFor(this.minUs) : null;
  }

  get bounds(): { shortest: number; longest: number } {
    return { shortest: this.minUs / 1e6, longest: this.maxUs / 1e6 };
  }

  ignores(transponder: string): boolean {
    return this.ignored.has(transponder.toUpperCase());
  }

  heard(): [transponder: string, agoMs: number][] {
    return this.survey.heard();
  }

  histogram(): number[] {
    return this.survey.histogram(this.bounds.longest);
  }

  /** Forgets who has crossed when real cars take the place of simulated ones, or the other way round. */
  surveyCars(areSimulated: boolean): void {
    if (areSimulated !== this.isSimulated) this.survey = new Survey();
    this.isSimulated = areSimulated;
  }

  /** Takes new settings. The laps that are under way go on. */
  configure(settings: PairSettings): void {
    this.restartOnShort = settings.restartOnShort;
    this.doubtJoined = settings.doubtJoined;
    this.gate = settings.gate.toUpperCase();
    this.ignored = new Set([...settings.ignore, settings.gate].map((transponder) => transponder.toUpperCase()));
    this.minUs = Math.round(settings.minLapTime * 1e6);
    this.maxUs = Math.round(settings.maxLapTime * 1e6);
  }

  add(passing: PassingInput, slip: Slip = this.continuityOf(passing)): Pairing {
    const { transponder, decoderTimeUs: timeUs } = passing;
    if (transponder === null || timeUs === null) return noLap('incomplete');
    if (this.gate !== '') return this.addToRuns(passing, transponder, timeUs, slip);
    if (this.ignores(transponder)) return noLap('ignored');
    this.surveyFor(passing)?.add(transponder, timeUs);

    const { epoch = 0, gaps = 0 } = slip;
    const key = `${passing.decoderId ?? ''}\n${transponder}`;
    const car = this.cars.get(key);
    const lap = car?.lap ?? new LapUnderWay(timeUs);
    const noteStart = (): void => {
      this.cars.set(key, {
        lap,
        epoch,
        gaps,
        start: { count: this.secondLoop.count, source: slip.source, isRecovered: passing.recovered === true },
      });
      slip.startsLap?.(this.maxUs);
    };
    const startAnew = (reason: NoLapReason, elapsedUs?: number): Pairing => {
      lap.restart(timeUs);
      noteStart();
      return noLap(reason, elapsedUs);
    };

    if (!car) return startAnew('first');
    if (car.epoch !== epoch) return startAnew('clock-reset');
    const elapsedUs = timeUs - lap.startUs;
    if (elapsedUs === 0) {
      // The passing that began the lap is being replayed.
      slip.startsLap?.(this.maxUs);
      return noLap('too-short', 0);
    }
    // Starting a lap at an old passing would make the next one too long.
    if (elapsedUs < 0) return passing.recovered ? noLap('late', elapsedUs) : startAnew('clock-reset');
    if (elapsedUs > this.maxUs) return startAnew('too-long', elapsedUs);

    const verdict = lap.take(timeUs, this.minUs, this.doubtJoined);
    if (verdict.kind === 'too-short') {
      if (this.restartOnShort) return startAnew('too-short', elapsedUs);
      if (verdict.isNoted) slip.isInLap?.();
      return noLap('too-short', elapsedUs);
    }
    noteStart();
    if (verdict.kind === 'parked') {
      this.parked.add(transponder);
      return noLap('parked', elapsedUs);
    }

    this.parked.remove(transponder);
    const lapTimeMs = Math.trunc(elapsedUs / 1000);
    if (!this.secondLoop.admit(passing, transponder, lapTimeMs, car.start)) return noLap('overlap', elapsedUs);
    this.adviser.add(verdict.joinedPartUs);
    const afterGap = gaps !== car.gaps;
    const doubt = doubtAbout(verdict.joinedPartUs !== undefined, afterGap);
    return { kind: 'lap', lap: extended(passing, { transponder, id: lapId(passing), lapTimeMs, afterGap, doubt }) };
  }

  private surveyFor(passing: PassingInput): Survey | undefined {
    return isSimulated(passing) === this.isSimulated ? this.survey : undefined;
  }

  private addToRuns(passing: PassingInput, transponder: string, timeUs: number, slip: Slip): Pairing {
    const { gates, maxUs } = this;
    const clock = clockOf(passing.decoderId, slip);
    const { gaps = 0 } = slip;
    if (transponder.toUpperCase() === this.gate) {
      if (gates.addPulse(clock, { timeUs, gaps })) slip.startsLap?.(maxUs, true);
      return noLap('gate');
    }
    if (this.ignores(transponder)) return noLap('ignored');
    const start = slip.restored ? 'ride-back' : gates.startOf(clock, transponder, timeUs, this.minUs, maxUs);
    if (slip.restored) gates.noteFinish(clock, transponder, timeUs);
    else this.surveyFor(passing)?.add(transponder, timeUs, typeof start === 'string' ? timeUs : start.timeUs);
    if (typeof start === 'string') return noLap(start);

    gates.noteFinish(clock, transponder, timeUs);
    // The finish is kept like the start of a lap, so that the ride back is still known for what it is after a restart.
    slip.startsLap?.(maxUs);
    const afterGap = gaps !== start.gaps;
    const lapTimeMs = Math.trunc((timeUs - start.timeUs) / 1000);
    const run = {
      id: lapId(passing),
      lapTimeMs,
      afterGap,
      doubt: doubtAbout(false, afterGap),
      gateTimeUs: start.timeUs,
    };
    return { kind: 'lap', lap: extended(passing, { transponder, ...run }) };
  }

  /** Passings that did not come straight from amb-decoder-in have no slip, so their numbers are the only sign of a gap. */
  private continuityOf({ decoderId, passingNumber, recovered }: PassingInput): Slip {
    const known = this.numbering.get(decoderId ?? '');
    let gaps = known?.gaps ?? 0;
    if (typeof passingNumber === 'number' && !(known && recovered && passingNumber <= known.last)) {
      if (known && passingNumber > known.last + 1) gaps++;
      this.numbering.set(decoderId ?? '', { last: passingNumber, gaps });
    }
    return { gaps };
  }
}
