import type { BestMark, MarkCall } from '../../base/messages';
import type { LapRef, Tally } from './record-book';

// Of 3,826 laps of published RC races, six were over 15 % faster than the car's best so far, and five of those were
// borne out later. Slow laps show no peak at twice the median, so no lap is doubted for being slow.
const FAR_FASTER = 0.85;
const BEARS_OUT = 1.15;
/** A usual lap takes this many best laps. */
const ONE_LAP = { from: 0.85, until: 1.35 };
const LAPS_TO_KNOW_A_DRIVER = 3;
const LAPS_TO_KNOW_A_CLASS = 20;
/** A record is worth a call once it is the best of this many laps, or of fewer if it has outlasted its session. */
const LAPS_FOR_A_RECORD = 30;
const LAPS_FOR_AN_OLD_RECORD = 10;
const LAPS_FOR_A_BEST = 5;

/** What a new lap is measured against. */
export interface Marks {
  session: string;
  track: Tally;
  class: Tally;
  personal: Tally;
  /** The driver's laps that are in doubt as too fast. */
  fast: LapRef[];
  sessionBest: { bestMs: number; laps: number };
  classSessionBest: { bestMs: number; laps: number };
}

export interface Honours {
  best: BestMark | null;
  classBest: 'record' | 'session' | null;
  personalBest: boolean;
  call: MarkCall | null;
}

export const NO_HONOURS: Honours = { best: null, classBest: null, personalBest: false, call: null };

/**
 * Two fast laps that add up to one usual lap are a car that was swung over the loop, and do not bear each other out.
 * A third in a row shows that the laps really are that short.
 */
export function withoutOtherHalves(marks: Marks, lapTimeMs: number, lapNumber: number): Marks {
  const usual = marks.personal.laps >= LAPS_TO_KNOW_A_DRIVER ? marks.personal.best : marks.class.best;
  const isFast = (number: number): boolean =>
    marks.fast.some((lap) => lap.session === marks.session && lap.lapNumber === number);
  if (!usual || marks.fast.length === 0 || (isFast(lapNumber - 1) && isFast(lapNumber - 2))) return marks;
  const isOtherHalf = (other: LapRef): boolean => {
    const laps = (lapTimeMs + other.lapTimeMs) / usual.lapTimeMs;
    return laps >= ONE_LAP.from && laps <= ONE_LAP.until;
  };
  return { ...marks, fast: marks.fast.filter((other) => !isOtherHalf(other)) };
}

export function isTooFast(lapTimeMs: number, { personal, class: ofClass, fast }: Marks): boolean {
  if (fast.some((other) => Math.max(other.lapTimeMs, lapTimeMs) <= BEARS_OUT * Math.min(other.lapTimeMs, lapTimeMs)))
    return false;
  const isFarUnder = ({ best, laps }: Tally, lapsNeeded: number): boolean =>
    best !== undefined && laps >= lapsNeeded && lapTimeMs < FAR_FASTER * best.lapTimeMs;
  return isFarUnder(personal, LAPS_TO_KNOW_A_DRIVER) || isFarUnder(ofClass, LAPS_TO_KNOW_A_CLASS);
}

/** The doubted laps that a believed one bears out. */
export function borneOut(lapTimeMs: number, { fast }: Marks): LapRef[] {
  return fast.filter((other) => lapTimeMs <= BEARS_OUT * other.lapTimeMs);
}

/** Where no mark exists yet, nothing is beaten. */
export function honoursOf(lapTimeMs: number, hasClass: boolean, marks: Marks): Honours {
  const beats = ({ best }: Tally): boolean => best !== undefined && lapTimeMs < best.lapTimeMs;
  const leads = ({ bestMs }: Marks['sessionBest']): boolean => bestMs !== Infinity && lapTimeMs < bestMs;
  const isWorthy = ({ best, laps }: Tally): boolean =>
    laps >= (best?.session === marks.session ? LAPS_FOR_A_RECORD : LAPS_FOR_AN_OLD_RECORD);
  const track = beats(marks.track);
  const personal = beats(marks.personal);
  const session = leads(marks.sessionBest);
  const classRecord = hasClass && beats(marks.class);
  const classSession = hasClass && leads(marks.classSessionBest);
  const calls: [MarkCall, boolean][] = [
    ['track', track && isWorthy(marks.track)],
    ['class', classRecord && isWorthy(marks.class)],
    ['personal', personal && marks.personal.laps >= LAPS_FOR_A_BEST],
    ['session', session && marks.sessionBest.laps >= LAPS_FOR_A_BEST],
    ['class-session', classSession && marks.classSessionBest.laps >= LAPS_FOR_A_BEST],
  ];
  const bests: [BestMark, boolean][] = [
    ['track', track],
    ['personal', personal],
    ['session', session],
  ];
  const classBests: [Honours['classBest'], boolean][] = [
    ['record', classRecord],
    ['session', classSession],
  ];
  return {
    best: firstThatHolds(bests),
    classBest: firstThatHolds(classBests),
    personalBest: personal,
    call: firstThatHolds(calls),
  };
}

function firstThatHolds<T>(candidates: [T, boolean][]): T | null {
  return candidates.find(([, holds]) => holds)?.[0] ?? null;
}
