import * as v from 'valibot';
import { count } from '../../base/messages';

/** What a transponder is entered as: a class, and the car number in it. Either may be blank. */
const enteredAsSchema = v.object({ class: v.string(), carNumber: v.string() });
export type EnteredAs = v.InferOutput<typeof enteredAsSchema>;

/** What one list says of a transponder. */
const listingSchema = v.object({
  /** The mark of the name as the list spells it. While that and the member number stay the same, so does the driver. */
  nameMark: v.string(),
  memberMark: v.optional(v.string()),
  driverId: v.nullable(v.string()),
  spoken: v.string(),
  entries: v.array(enteredAsSchema),
  /** The id of the driver whose place this one has taken, which may have been a misspelling. */
  insteadOf: v.optional(v.string()),
  /** Release 2 read this, and kept only one class and no car number. */
  isPartial: v.optional(v.boolean()),
});
export type Listing = v.InferOutput<typeof listingSchema>;

const earlierHolderSchema = v.object({ driverId: v.string(), entries: v.array(enteredAsSchema) });

/** What commands have said of a transponder. What is absent is left to the lists. */
const givenSchema = v.object({
  driverId: v.optional(v.nullable(v.string())),
  entries: v.optional(v.array(enteredAsSchema)),
  /** A driver has their own spoken form, so this serves only a transponder that has no driver. */
  spoken: v.optional(v.string()),
  /** The driver who first handed it over, and who gets it back as it was. */
  owner: v.optional(earlierHolderSchema),
  /** The driver who last handed it over, and who gets it back if that was a mistake. */
  previous: v.optional(earlierHolderSchema),
});
export type Given = v.InferOutput<typeof givenSchema>;

/** A person's word that the laps of some periods were not the driver's, or of the class, that they were stored under. */
const correctionSchema = v.object({
  /** The file of the session, or the meeting, that it holds for. It is null if it holds for every session. */
  session: v.nullable(v.string()),
  from: count,
  until: count,
  was: v.nullable(v.string()),
  driverId: v.nullable(v.string()),
  wasClass: v.string(),
  class: v.string(),
});
export type Correction = v.InferOutput<typeof correctionSchema>;

/** All that the register knows of one transponder. A card is never changed in place. */
export const cardSchema = v.object({
  transponder: v.string(),
  file: v.optional(listingSchema),
  dialog: v.optional(listingSchema),
  upload: v.optional(listingSchema),
  given: v.optional(givenSchema),
  /** Each change of the driver or the class begins a new period. A lap is stored with the period that it was driven in. */
  period: count,
  /** The period in which the transponder last changed hands. No correction reaches back beyond it. */
  heldSince: count,
  corrections: v.array(correctionSchema),
  /** Laps of release 1 have no class, and take the first one that their transponder is given. */
  firstClass: v.optional(v.string()),
});
export type Card = v.InferOutput<typeof cardSchema>;

export type ListSource = 'file' | 'dialog' | 'upload';

/** Whose a transponder is at present. */
export interface Holder {
  driverId: string | null;
  spoken: string;
  /** There is always at least one, though its class may be blank. */
  entries: [EnteredAs, ...EnteredAs[]];
}

export const NO_ENTRY: EnteredAs = { class: '', carNumber: '' };

/** A driver with no transponder has a card all the same, for their classes. It goes by a text that no transponder can have. */
export const standInFor = (mark: string): string => `=${mark}`;
export const isStandIn = (transponder: string): boolean => transponder.startsWith('=');

export function blankCard(transponder: string): Card {
  return { transponder, period: 0, heldSince: 0, corrections: [] };
}

export const listingOf = (card: Card): Listing | undefined => card.upload ?? card.dialog ?? card.file;

/** A command goes before the list uploaded at the desk, that before the dialog's, and that before the file. */
export function holderOf(card: Card): Holder {
  const listing = listingOf(card);
  const listedId = listing?.driverId ?? null;
  const { driverId = listedId, entries, spoken } = card.given ?? {};
  // A list's car numbers and spoken form are those of the list's driver, and do not pass to another with the transponder.
  const isListedDriver = driverId === listedId || listedId === null;
  const listedEntries = listing?.entries.map((entry) => (isListedDriver ? entry : { ...entry, carNumber: '' }));
  const [first = NO_ENTRY, ...others] = entries ?? listedEntries ?? [];
  return {
    driverId,
    spoken: spoken ?? (driverId === listedId ? (listing?.spoken ?? '') : ''),
    entries: [first, ...others],
  };
}

function haveSameEntries(before: Listing | undefined, now: Listing | undefined): boolean {
  if (before?.isPartial) return before.entries[0]?.class === now?.entries[0]?.class;
  return JSON.stringify(before?.entries ?? [NO_ENTRY]) === JSON.stringify(now?.entries ?? [NO_ENTRY]);
}

export function saysTheSame(before: Listing | undefined, now: Listing | undefined): boolean {
  const hasOtherNumber = before?.memberMark !== undefined && before.memberMark !== now?.memberMark;
  return (
    !hasOtherNumber &&
    before?.nameMark === now?.nameMark &&
    before?.spoken === now?.spoken &&
    haveSameEntries(before, now)
  );
}

/** Takes in what a list now says of a transponder. What stands above that list holds until it says something new. */
export function withListing(card: Card, source: ListSource, listing: Listing | undefined): Card {
  const next = { ...card, [source]: listing };
  const inEditor = next.dialog ?? next.file;
  if (inEditor && !saysTheSame(card.dialog ?? card.file, inEditor)) next.upload = undefined;

  const before = listingOf(card);
  const now = listingOf(next);
  const hasNewDriver = (before?.driverId ?? null) !== (now?.driverId ?? null);
  if (hasNewDriver) next.given = undefined;
  else if (next.given && !haveSameEntries(before, now))
    next.given = { ...next.given, entries: undefined, owner: undefined };
  return next;
}

/** Takes the editor's lists off a card. What one of them said, if it was in force, becomes the uploaded list's word. */
export function withoutLists(card: Card, gone: { dialog: boolean; file: boolean }): Card {
  const rest = { ...card, dialog: gone.dialog ? undefined : card.dialog, file: gone.file ? undefined : card.file };
  return listingOf(rest) === listingOf(card) ? rest : { ...rest, upload: listingOf(card) };
}
