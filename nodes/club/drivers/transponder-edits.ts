import { Problem } from '../../base/texts';
import { foldName } from '../../contract/names';
import { type Card, type Correction, type EnteredAs, type Given, type Holder, holderOf, listingOf } from './card';
import type { Register } from './register';

/** This is many years of renaming a loan transponder every club day. */
const MAX_CORRECTIONS = 2000;
const MAX_LATELY = 2000;
const MAX_RACED_CLASSES = 10;

/** What an edit needs to know of the laps. */
export interface Today {
  /** Where a correction holds: in the running session, and all over its meeting. Nowhere while a session of another day is open. */
  places(): string[];
  /** The club day's other sessions. */
  earlierSessions(): string[];
  /** Whether the transponder has a lap in that session, or is in its race or meeting. */
  hasSeen(transponder: string): boolean;
}

/**
 * Who changes a transponder's card, and so what becomes of the laps that it has driven so far:
 * - `correction`: a marshal says that it was named wrongly, so the running session's laps change with it;
 * - `handover`: it has changed hands, so they stay as they are;
 * - `list`: a list has changed, which only gives a name to the running session's laps that have none.
 */
export type EditKind = 'correction' | 'handover' | 'list';

export interface Relisting {
  card: Card;
  takeBack: () => void;
}

/** Changes whose a transponder is. The caller commits the register when all its changes are made. */
export class TransponderEdits {
  /** The corrections made since the last lap, each with its time on the monotonic clock. */
  private lately: { transponder: string; correction: Correction; atMs: number }[] = [];

  constructor(
    private readonly register: Register,
    private readonly today: Today,
  ) {}

  /** Changes what commands have said of a transponder. Returns a function that takes exactly that back. */
  give(transponder: string, kind: EditKind, given: Given): () => void {
    const before = this.register.card(transponder);
    const { driverId } = given;
    const earlier = driverId === undefined ? {} : this.earlierHolders(before, driverId, kind);
    const after = this.change({ ...before, given: { ...before.given, ...earlier, ...given } }, kind);
    return () => this.takeBack(before, after);
  }

  /** Says that a transponder was never its driver's. It goes back to whoever had it before, with its laps since. */
  disown(transponder: string): () => void {
    const before = this.register.card(transponder);
    const { previous, owner } = before.given ?? {};
    const listedId = listingOf(before)?.driverId ?? null;
    const isListedSo = this.register.isSameDriver(listedId, holderOf(before).driverId);
    let given: Given | undefined = isListedSo ? { driverId: null, entries: [] } : undefined;
    if (previous) given = { ...previous, owner: owner?.driverId === previous.driverId ? undefined : owner };
    return this.correctEverySession(before, { ...before, given }, before.heldSince);
  }

  /** Gives a transponder to another driver, with all the laps that its present one has ever driven with it. */
  splitOff(transponder: string, driverId: string): () => void {
    const before = this.register.card(transponder);
    const given = { ...before.given, driverId, entries: holderOf(before).entries };
    return this.correctEverySession(before, { ...before, given }, 0);
  }

  /** Changes what a list says of a transponder. Only for the uploaded list can that be taken back. */
  relist(changed: Card): Relisting {
    const before = this.register.card(changed.transponder);
    const card = this.change(changed, 'list');
    return { card, takeBack: () => this.takeBack(before, card) };
  }

  /** Puts a changed card in the place of the present one, and returns it as it has been stored. */
  change(changed: Card, kind: EditKind): Card {
    const { register } = this;
    const before = register.card(changed.transponder);
    const was = holderOf(before);
    const now = holderOf(changed);
    for (const entry of now.entries) register.classes.add(entry.class);

    const card = { ...changed, firstClass: changed.firstClass ?? (now.entries[0].class || undefined) };
    const difference = this.differenceOf(before, was, now);
    const hasNewDriver = !register.isSameDriver(this.shownId(was), this.shownId(now));
    if (hasNewDriver || !register.classes.isSame(difference.wasClass, difference.class)) {
      card.period++;
      const hasChangedHands = hasNewDriver && (kind === 'handover' || (kind === 'list' && difference.was !== null));
      if (hasChangedHands) card.heldSince = card.period;
      else card.corrections = [...card.corrections, ...this.forToday(card, kind, difference)];
    }
    if (card.corrections.length > MAX_CORRECTIONS) throw new Problem('drivers.tooMany', { max: MAX_CORRECTIONS });
    register.putCard(card);
    return card;
  }

  /** Gives the transponder's driver those of its laps, in any session or in today's, that have no name and were not handed over. */
  claimNamelessLaps(transponder: string, of: 'any-day' | 'today' = 'any-day'): () => void {
    const { register } = this;
    const card = register.card(transponder);
    const holder = holderOf(card);
    const claim = { ...this.differenceOf(card, holder, holder), was: null, wasClass: '' };
    const isKnown = card.corrections.some((other) => JSON.stringify(other) === JSON.stringify(claim));
    if (claim.driverId === null || isKnown) return () => undefined;
    const claims: Correction[] =
      of === 'today' ? this.today.earlierSessions().map((session) => ({ ...claim, session })) : [claim];
    register.putCard({ ...card, corrections: [...card.corrections, ...claims] });
    return () => this.dropCorrections(transponder, (correction) => claims.includes(correction));
  }

  /** Takes back the name that a command gave, and with it the laps of other sessions that the name has claimed. */
  takeNameBack(transponder: string): () => void {
    const before = this.register.card(transponder);
    const givenId = before.given?.driverId;
    const isItsClaim = ({ session, was, driverId, from }: Correction): boolean =>
      session === null && was === null && driverId === givenId && from >= before.heldSince;
    const corrections = before.corrections.filter((correction) => !isItsClaim(correction));
    const after = this.change({ ...before, corrections, given: { entries: before.given?.entries } }, 'correction');
    return () => this.takeBack(before, after);
  }

  /** The entries of a transponder, with the one that its laps now go to changed. */
  withPresentEntry(transponder: string, change: Partial<EnteredAs>): EnteredAs[] {
    const holder = holderOf(this.register.card(transponder));
    const present = this.register.entryFor(holder);
    const changed = { ...present, ...change };
    const others = holder.entries.filter(
      (entry) => entry !== present && !this.register.classes.isSame(entry.class, changed.class),
    );
    return [changed, ...others];
  }

  /** Notes that a driver races in this class, so that their practice laps after it are of that class too. */
  noteRaced(driverId: string, className: string): void {
    const { register } = this;
    const person = register.person(driverId);
    const raced = foldName(className);
    if (!person || person.racedClasses?.[0] === raced || register.entriesOf(person.id).length < 2) return;
    const racedClasses = [...new Set([raced, ...(person.racedClasses ?? [])])].slice(0, MAX_RACED_CLASSES);
    register.people.put({ ...person, racedClasses });
    register.commit();
  }

  /** A lap shows that its session is still running, so the corrections before it were meant for that session. */
  heardLap(): void {
    if (this.lately.length > 0) this.lately = [];
  }

  /** The open session's day turns out to have ended this long ago, so the names given since were not meant for it. */
  dayEnded(agoMs: number): void {
    const late = this.lately.filter(({ atMs }) => performance.now() - atMs < agoMs);
    for (const { transponder, correction } of late) this.dropCorrections(transponder, (each) => each === correction);
    if (late.length > 0) this.register.commit();
  }

  private correctEverySession(before: Card, changed: Card, from: number): () => void {
    const correction = { ...this.differenceOf(before, holderOf(before), holderOf(changed)), from };
    const after = { ...changed, period: before.period + 1, corrections: [...before.corrections, correction] };
    if (after.corrections.length > MAX_CORRECTIONS) throw new Problem('drivers.tooMany', { max: MAX_CORRECTIONS });
    this.register.putCard(after);
    return () => this.takeBack(before, after);
  }

  /** What a card has to remember when it goes to this driver. */
  private earlierHolders(card: Card, driverId: string | null, kind: EditKind): Pick<Given, 'owner' | 'previous'> {
    const holder = holderOf(card);
    const holderId = this.shownId(holder);
    if (holderId === null) return { owner: undefined, previous: undefined };
    if (kind !== 'handover' || this.register.isSameDriver(holderId, driverId)) return {};
    const previous = { driverId: holderId, entries: holder.entries };
    const owner = card.given?.owner ?? previous;
    return { previous, owner: this.register.isSameDriver(owner.driverId, driverId) ? undefined : owner };
  }

  /** A transponder whose driver has been forgotten counts as having none. */
  private shownId({ driverId }: Holder): string | null {
    return this.register.person(driverId) ? driverId : null;
  }

  /** The correction that would turn all laps of the transponder's present holder from the one into the other. */
  private differenceOf(card: Card, was: Holder, now: Holder): Correction {
    return {
      session: null,
      from: card.heldSince,
      until: card.period,
      was: this.shownId(was),
      driverId: this.shownId(now),
      wasClass: this.register.entryFor(was).class,
      class: this.register.entryFor(now).class,
    };
  }

  private forToday({ transponder }: Card, kind: EditKind, difference: Correction): Correction[] {
    const fillsGap = difference.was === null || (difference.wasClass === '' && difference.driverId === difference.was);
    const applies = kind === 'correction' || (kind === 'list' && fillsGap && this.today.hasSeen(transponder));
    const corrections = applies ? this.today.places().map((session) => ({ ...difference, session })) : [];
    const made = corrections.map((correction) => ({ transponder, correction, atMs: performance.now() }));
    this.lately = [...this.lately, ...made].slice(-MAX_LATELY);
    return corrections;
  }

  private dropCorrections(transponder: string, isVoid: (correction: Correction) => boolean): void {
    const card = this.register.card(transponder);
    this.register.putCard({ ...card, corrections: card.corrections.filter((correction) => !isVoid(correction)) });
  }

  /** The laps that were stored in between under the wrong driver or class go back too, in whichever session they are. */
  private takeBack(before: Card, after: Card): void {
    const card = this.register.card(before.transponder);
    if (listingOf(card) !== listingOf(after)) throw new Problem('undo.overtaken');
    const { upload, given, heldSince, firstClass } = before;
    const restored = { ...card, upload, given, heldSince, firstClass };
    const since = card.corrections.filter((correction) => !after.corrections.includes(correction));
    restored.corrections = [...before.corrections, ...since];
    if (after.period > before.period) {
      const inBetween = { ...this.differenceOf(card, holderOf(card), holderOf(before)), from: after.period };
      restored.corrections.push(inBetween);
      restored.period++;
    }
    this.register.putCard(restored);
  }
}
