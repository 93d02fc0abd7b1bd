import * as v from 'valibot';
import { count } from '../../../base/messages';
import { assignmentEntries } from '../../../club/standings/lap';

// A marshal's corrections, as they are stored. Each kind says what its `value` is. One about the whole race has a blank transponder.

const common = { number: count, transponder: v.string(), value: v.number() };
const timesUs = v.array(v.number());
const ofKind = <const Kind extends string, const More extends v.ObjectEntries>(
  kind: Kind,
  more: More,
): v.ObjectSchema<typeof common & { kind: v.LiteralSchema<Kind, undefined> } & More, undefined> =>
  v.object({ ...common, kind: v.literal(kind), ...more });

export const amendmentSchema = v.variant('kind', [
  // Lap `value` was several. `untilUs` is its recorded end, which counts however soon it comes after the last inserted crossing.
  ofKind('add', { insertedUs: timesUs, untilUs: v.optional(v.number()), areTimed: v.optional(v.boolean()) }),
  // The crossing that ended lap `value` never happened.
  ofKind('remove', { atUs: count }),
  // The car crossed at `value` seconds on its clock.
  ofKind('cross', { insertedUs: timesUs }),
  // The car had driven `value` laps at its first crossing, which is `untilUs`.
  ofKind('first', { untilUs: v.number(), insertedUs: v.optional(timesUs) }),
  // By a count by hand, the car drove `value` laps in `totalMs`.
  ofKind('count', { totalMs: count }),
  // These are penalties of `value` seconds, and of `value` laps. They may be the answer to a question.
  ofKind('seconds', { questions: v.optional(v.array(v.string())) }),
  ofKind('laps', { questions: v.optional(v.array(v.string())) }),
  ofKind('disqualify', {}),
  ofKind('enter', {}),
  ofKind('drop', {}),
  // The transponder counts for the car `into`. `wasTheirs` says that the register had it so already.
  ofKind('merge', { into: v.string(), wasTheirs: v.optional(v.boolean()) }),
  // The drivers of this car and the car `into` had each other's.
  ofKind('swap', { into: v.string() }),
  // This car was driven by `who`, who is in no other.
  ofKind('driver', { who: v.object(assignmentEntries) }),
  // The shortest lap was `value` seconds.
  ofKind('shortest', {}),
  // These `value` questions are left as they are.
  ofKind('leave', { questions: v.array(v.string()) }),
  // The race ends before a hole, at `value` seconds. `atUs` is the last crossing before that.
  ofKind('countback', { atUs: v.number() }),
  ofKind('abandon', {}),
]);
export type Amendment = v.InferOutput<typeof amendmentSchema>;
export type AmendmentOf<Kind extends Amendment['kind']> = Extract<Amendment, { kind: Kind }>;

type WithoutNumber<Each> = Each extends unknown ? Omit<Each, 'number'> : never;
export type NewAmendment = WithoutNumber<Amendment>;

/** A car's count by hand replaces its earlier ones. */
export function inForce(amendments: Amendment[]): Amendment[] {
  const lastCounts = new Map(ofKinds(amendments, 'count').map((each) => [each.transponder, each]));
  return amendments.filter((each) => each.kind !== 'count' || lastCounts.get(each.transponder) === each);
}

export function ofKinds<Kind extends Amendment['kind']>(
  amendments: Amendment[],
  ...kinds: Kind[]
): AmendmentOf<Kind>[] {
  return amendments.filter((each): each is AmendmentOf<Kind> => (kinds as string[]).includes(each.kind));
}
