import * as v from 'valibot';
import { count } from '../../../base/messages';
import type { Opening, RaceLine } from './lines';
import type { Race } from './race';

// Converts what earlier releases stored, so that no other file has to know of them.

/** The rules of counting that have differed between releases. A race keeps those that it was run under. */
export interface Counting {
  /** Whether a listed car has a row even if it never crosses, and all of an entry's transponders are one car. */
  knowsEntries: boolean;
  /** Until when a car that nobody listed may still join. */
  admitsUntil: 'half-time' | 'the-end';
  /** What decides whether a first crossing is lap 1. */
  firstCrossingBy: 'the-field' | 'the-shortest-lap';
  /** What it asks about. A race that asks nothing shows no strays either. */
  asks: 'nothing' | 'everything' | 'what-matters';
  /** How far a car counts before a red flag. */
  redFlagsCount: 'to-the-last-crossing' | 'back';
}

/** The number that a new race is stored with. Release 2 stored none, and release 3 stored 2. */
export const COUNTING = 3;

const TODAY: Counting = {
  knowsEntries: true,
  admitsUntil: 'half-time',
  firstCrossingBy: 'the-field',
  asks: 'what-matters',
  redFlagsCount: 'back',
};
const RELEASE_3: Counting = { ...TODAY, asks: 'everything', redFlagsCount: 'to-the-last-crossing' };
const RELEASE_2: Counting = {
  ...RELEASE_3,
  knowsEntries: false,
  admitsUntil: 'the-end',
  firstCrossingBy: 'the-shortest-lap',
  asks: 'nothing',
};

export function countingOf({ counting }: Opening): Counting {
  if (counting === undefined) return RELEASE_2;
  return counting < COUNTING ? RELEASE_3 : TODAY;
}

/** Release 2 split a lap with one crossing, and took the halves as timed. */
const halvingSchema = v.object({
  number: count,
  kind: v.literal('add'),
  transponder: v.string(),
  value: v.number(),
  atUs: count,
});
export const olderLineSchema = v.union([v.object({ amend: halvingSchema }), v.object({ note: v.literal('clock') })]);
export type OlderLine = v.InferOutput<typeof olderLineSchema>;

export function convertLine(line: RaceLine | OlderLine, race: Race): RaceLine {
  if ('amend' in line && v.is(halvingSchema, line.amend)) {
    const { atUs, ...others } = line.amend;
    return { amend: { ...others, insertedUs: [atUs], areTimed: true } };
  }
  // Of the holes that earlier releases noted, they asked only about a lost clock.
  if ('note' in line && line.note === 'clock') return { hole: 'clock', fromUs: race.lastUs };
  return line as RaceLine;
}

/** Release 3 wrote on below a line that a power cut had torn, and left no sign of that. */
export const marksTornLines = (race: Race): boolean => race.tone !== undefined;
