import * as v from 'valibot';
import { count, type Lap } from '../../base/messages';
import { transponderKey } from '../../base/transponders';
import type { Assignment } from '../../contract/drivers';
import { assignmentEntries } from '../standings/lap';

/** Two transponders on one car are read within this time of each other. */
const SAME_CROSSING_US = 1e6;

/** What a race says of one transponder's laps. The race owns these facts, and a session's file keeps a copy. */
const claimSchema = v.object({
  /** The run of the decoder's clock that the times are on. */
  epoch: count,
  /** The laps that end after the first time, and up to the second, were driven in the race. That is null until it is known. */
  fromUs: v.number(),
  untilUs: v.nullable(v.number()),
  /** Who drove them. Release 2 did not store that. */
  who: v.optional(v.object(assignmentEntries)),
  /** Crossings that never happened. The laps on both sides of one are struck out. */
  falseUs: v.array(v.number()),
});
export type Claim = v.InferOutput<typeof claimSchema>;

/** A later note for the same race and car replaces an earlier one. */
export const claimNoteSchema = v.strictObject({ race: count, car: v.string(), claim: v.nullable(claimSchema) });
export type ClaimNote = v.InferOutput<typeof claimNoteSchema>;

/** All that one race says of its laps, by transponder. */
export interface Lineup {
  race: number;
  claims: ReadonlyMap<string, Claim>;
}

export interface Verdict {
  /** Who drove the lap, if it was driven in a race. */
  raced?: Assignment;
  race?: number;
  /** If the lap touches a false crossing, this is where in the file that was first said. */
  falseSinceLine?: number;
}

interface Noted {
  car: string;
  claim: Claim;
  linesOfFalse: Map<number, number>;
}

const isSame = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

/** The laps of a transponder that end after this time may be judged differently by the two claims. */
function differsFromUs(before: Claim | null, after: Claim | null): number {
  const both = [before, after].flatMap((claim) => claim ?? []);
  const withoutEnd = both.map((claim) => ({ ...claim, untilUs: null }));
  if (both.length === 2 && isSame(withoutEnd[0], withoutEnd[1]))
    return Math.min(...both.map(({ untilUs }) => untilUs ?? Infinity));
  const falseUs = both.flatMap((claim) => claim.falseUs.map((timeUs) => timeUs - SAME_CROSSING_US));
  return Math.min(...both.map(({ fromUs }) => fromUs), ...falseUs);
}

/** What the races of one session have said of its laps. */
export class RaceClaims {
  /** The epoch of the decoder's clock that the session's file last named. */
  epoch: number | undefined;
  /** By a transponder's key, and then by the race. */
  private readonly noted = new Map<string, Map<number, Noted>>();

  /** `line` is the note's place in the file. */
  take({ race, car, claim }: ClaimNote, line = Infinity): void {
    const key = transponderKey(car);
    const ofCar = this.noted.get(key) ?? new Map<number, Noted>();
    this.noted.set(key, ofCar);
    const earlierLines = ofCar.get(race)?.linesOfFalse;
    const linesOfFalse = new Map(claim?.falseUs.map((timeUs) => [timeUs, earlierLines?.get(timeUs) ?? line]));
    if (claim) ofCar.set(race, { car, claim, linesOfFalse });
    else ofCar.delete(race);
  }

  /** The notes that bring a race's claims up to date, each with the time from which laps are touched by it. */
  changesFor({ race, claims }: Lineup): { note: ClaimNote; fromUs: number }[] {
    const noted = [...this.noted.values()].flatMap((ofCar) => ofCar.get(race) ?? []);
    const before = new Map(noted.map(({ car, claim }) => [car, claim]));
    return [...new Set([...before.keys(), ...claims.keys()])].flatMap((car) => {
      const earlier = before.get(car) ?? null;
      const claim = claims.get(car) ?? null;
      return isSame(earlier, claim) ? [] : { note: { race, car, claim }, fromUs: differsFromUs(earlier, claim) };
    });
  }

  judge({ transponder, decoderTimeUs: endUs, lapTimeMs }: Lap): Verdict {
    const verdict: Verdict = {};
    if (this.noted.size === 0 || typeof endUs !== 'number') return verdict;
    const touches = (timeUs: number): boolean =>
      [endUs, endUs - lapTimeMs * 1000].some((crossingUs) => Math.abs(crossingUs - timeUs) < SAME_CROSSING_US);
    for (const [race, { claim, linesOfFalse }] of this.noted.get(transponderKey(transponder)) ?? []) {
      // Older files name no epoch.
      if (claim.epoch !== (this.epoch ?? claim.epoch)) continue;
      const isInRace = endUs > claim.fromUs && endUs <= (claim.untilUs ?? Infinity);
      if (isInRace) verdict.race = race;
      if (isInRace && claim.who) verdict.raced = { ...claim.who, transponder };
      for (const [timeUs, line] of linesOfFalse) if (touches(timeUs)) verdict.falseSinceLine = line;
    }
    return verdict;
  }
}
