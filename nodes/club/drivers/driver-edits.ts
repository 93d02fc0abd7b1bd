import { Problem } from '../../base/texts';
import type { Naming } from '../../contract/commands';
import type { Details } from '../../contract/driver-details';
import { foldName } from '../../contract/names';
import { type EnteredAs, holderOf, isStandIn, listingOf } from './card';
import { setEntries } from './driver-form';
import { type Person, firstIdOf, memberMarkOf, plainNameOf, withWord } from './people';
import type { Register } from './register';
import { type TakeBack, dropUnused, inReverse } from './take-back';
import type { TransponderEdits } from './transponder-edits';

/** The edits that a marshal makes. Each returns its own way back, and the caller commits the register. */
export class DriverEdits {
  constructor(
    private readonly register: Register,
    private readonly transponders: TransponderEdits,
  ) {}

  /** Says whose a transponder is: from now on, or as a correction also for the running session. */
  name(naming: Naming, kind: 'correction' | 'handover'): TakeBack {
    const { register, transponders } = this;
    const { transponder, name } = naming;
    if (name === '') return transponders.takeNameBack(transponder);
    const earlierId = holderOf(register.card(transponder)).driverId;
    const isNew = !register.people.named(name);
    const person = register.people.findOrAdd(name);
    const isTheirsAlready = register.isSameDriver(earlierId, person.id);

    const steps: TakeBack[] = isNew ? [() => dropUnused(register, [person.id])] : [];
    // Typing a driver's name again in other letter case, on their own transponder, respells it.
    if (isTheirsAlready && person.name !== name) steps.push(this.rename(person, name));
    if (kind === 'correction' && earlierId !== null && !isTheirsAlready)
      steps.push(this.update(person, { mistakenFor: withWord(person.mistakenFor, earlierId) }));
    const entries = this.entriesFor(naming, person, kind);
    steps.push(
      transponders.give(transponder, kind, { driverId: person.id, spoken: undefined, ...(entries && { entries }) }),
    );
    if (kind === 'correction' && (earlierId === null || isTheirsAlready))
      steps.push(transponders.claimNamelessLaps(transponder));
    if (naming.spoken) steps.push(this.setSpoken(transponder, naming.spoken));
    return inReverse(steps);
  }

  /** A blank class goes back to the list's. */
  setClass(transponder: string, className: string): TakeBack {
    const { register, transponders } = this;
    const holder = holderOf(register.card(transponder));
    if (className === '') return transponders.give(transponder, 'correction', { entries: undefined });
    const chosen = holder.entries.find((entry) => register.classes.isSame(entry.class, className));
    if (!chosen)
      return transponders.give(transponder, 'correction', {
        entries: transponders.withPresentEntry(transponder, { class: className }),
      });

    // The transponder is in that class already, so this only says that its laps go to that entry.
    const person = register.person(holder.driverId);
    const entries = [chosen, ...holder.entries.filter((entry) => entry !== chosen)];
    const racedClasses = person?.racedClasses && [foldName(className), ...person.racedClasses.slice(0, -1)];
    const takeEntriesBack = transponders.give(transponder, 'correction', { entries });
    return inReverse(person ? [takeEntriesBack, this.update(person, { racedClasses })] : [takeEntriesBack]);
  }

  /** Enters a transponder in one more class, beside those that it has. */
  addClass(transponder: string, className: string): TakeBack {
    const { register } = this;
    const { entries } = holderOf(register.card(transponder));
    if (entries.some((entry) => register.classes.isSame(entry.class, className))) return () => undefined;
    return this.transponders.give(transponder, 'handover', {
      entries: [...entries, { class: className, carNumber: '' }],
    });
  }

  /** The number goes to the entry, and so to all of the driver's transponders in that class. */
  setCarNumber(transponder: string, carNumber: string): TakeBack {
    const { register } = this;
    const card = register.card(transponder);
    const holder = holderOf(card);
    const className = register.entryFor(holder).class;
    const person = register.person(holder.driverId);
    const numbered = (entry: EnteredAs): EnteredAs =>
      register.classes.isSame(entry.class, className) ? { ...entry, carNumber } : entry;
    const cards = person ? register.cardsOf(person.id) : [card];
    return inReverse(
      cards.map((each) =>
        this.transponders.give(each.transponder, 'correction', { entries: holderOf(each).entries.map(numbered) }),
      ),
    );
  }

  /** A blank spoken form goes back to the list's. */
  setSpoken(transponder: string, spoken: string): TakeBack {
    const person = this.register.person(holderOf(this.register.card(transponder)).driverId);
    if (person) return this.setSpokenOf(person, spoken || undefined);
    return this.transponders.give(transponder, 'correction', { spoken: spoken || undefined });
  }

  /** Saves a driver as the desk's form shows them. */
  setDetails(person: Person, { spoken, entries }: Details, neverTheirs: string[]): TakeBack {
    const { register, transponders } = this;
    const steps = spoken === register.spokenOf(person) ? [] : [this.setSpokenOf(person, spoken)];
    return inReverse([...steps, setEntries(register, transponders, person, entries, neverTheirs)]);
  }

  /** Makes a driver of its own of one of a driver's transponders. With no name, they are a namesake. */
  split(transponder: string, name: string): TakeBack {
    const { register } = this;
    const person = register.person(holderOf(register.card(transponder)).driverId);
    const own = register.cardsOf(person?.id ?? '').filter((card) => !isStandIn(card.transponder));
    if (!person || own.length < 2) throw new Problem('drivers.nothingToSplit', { transponder });
    const named = register.people.named(name);
    if (named && named.id !== person.id) return this.transponders.splitOff(transponder, named.id);
    const { id } = register.people.add(named || name === '' ? plainNameOf(person) : name);
    return inReverse([() => dropUnused(register, [id]), this.transponders.splitOff(transponder, id)]);
  }

  /** Says that the name which a list has put on a card is another person's, and no new spelling. */
  keepApart(card: string): TakeBack {
    return this.transponders.give(card, 'handover', { driverId: holderOf(this.register.card(card)).driverId });
  }

  /** Corrects a name. If another driver has the new name, the two become one. */
  rename(person: Person, name: string): TakeBack {
    const { people } = this.register;
    const other = people.named(name);
    const isMerger = other !== undefined && other.id !== person.id;
    const changes = isMerger ? { mergedInto: other.id } : { name, spellings: withWord(person.spellings, person.name) };
    const steps = [this.update(person, changes)];
    if (isMerger) steps.push(...this.joinNumbers(person, other), ...this.joinEntries(other));
    // Older files that have the new name now mean this driver too.
    const alias =
      isMerger || people.record(firstIdOf(name)) ? undefined : { id: firstIdOf(name), name, mergedInto: person.id };
    if (alias) people.put(alias);

    return () => {
      const namesake = people.named(person.name);
      if (namesake && namesake.id !== person.id) throw new Problem('undo.overtaken');
      inReverse(steps)();
      if (alias) people.remove(alias.id);
      if (!isMerger) this.remember(person.id, name);
    };
  }

  /** Of two member numbers, one that no list has any more was mistyped, and may be somebody else's. */
  private joinNumbers(merged: Person, staying: Person): TakeBack[] {
    const listed = new Set(this.register.cards().map((card) => listingOf(card)?.memberMark));
    const numbers = [staying, merged].flatMap(({ member }) => member ?? []);
    const inLists = numbers.filter((member) => listed.has(memberMarkOf(member)));
    const [member, another] = inLists.length > 0 ? inLists : numbers;
    return [this.update(merged, { member: another }), this.update(staying, { member })];
  }

  /** After a merge, transponders with no class go into the driver's class, if they have just one. */
  private joinEntries({ id }: Person): TakeBack[] {
    const { register, transponders } = this;
    const steps: TakeBack[] = [];
    const cards = register.cards().filter((card) => register.isSameDriver(holderOf(card).driverId, id));
    const [entry, ...others] = cards.flatMap((card) => holderOf(card).entries).filter((each) => each.class !== '');
    if (!entry || others.some((other) => !register.isSameClass(other.class, entry.class))) return steps;
    const classless = cards.filter((card) => holderOf(card).entries.every((each) => each.class === ''));
    for (const { transponder } of classless) {
      const entries = transponders.withPresentEntry(transponder, { class: entry.class });
      steps.push(transponders.give(transponder, 'correction', { entries }));
    }
    return steps;
  }

  /** A known driver who takes a transponder over brings their classes and car numbers along. Its owner gets it back as it was. */
  private entriesFor(naming: Naming, person: Person, kind: 'correction' | 'handover'): EnteredAs[] | undefined {
    const { register } = this;
    const card = register.card(naming.transponder);
    const holder = holderOf(card);
    const present = register.entryFor(holder);
    const keepsNumber = !register.person(holder.driverId) || register.isSameDriver(holder.driverId, person.id);
    if (naming.class !== undefined) return [{ class: naming.class, carNumber: naming.carNumber ?? '' }];

    const { owner } = card.given ?? {};
    if (owner && register.isSameDriver(owner.driverId, person.id)) return owner.entries;
    const listing = listingOf(card);
    const goesBackToTheList = !keepsNumber && register.isSameDriver(listing?.driverId ?? null, person.id);
    if (goesBackToTheList) return listing?.entries;

    const own = register.entriesOf(person.id).filter((entry) => entry.class !== '');
    const bringsClasses = own.length > 0 && (kind === 'handover' || present.class === '');
    if (bringsClasses) return own.map((entry) => ({ class: entry.class, carNumber: entry.carNumber }));
    return keepsNumber ? undefined : card.given?.entries?.map((entry) => ({ ...entry, carNumber: '' }));
  }

  private setSpokenOf(person: Person, spoken: string | undefined): TakeBack {
    const takeBack = this.update(person, { spoken });
    if (spoken) this.remember(person.id, spoken);
    return takeBack;
  }

  /** Keeps a word that has stood for a driver, so that forgetting them can find it. No undo takes that back. */
  private remember(id: string, word: string): void {
    const person = this.register.people.record(id);
    if (person) this.register.people.put({ ...person, otherWords: withWord(person.otherWords, word) });
  }

  private update({ id }: Pick<Person, 'id'>, changes: Partial<Person>): TakeBack {
    const { people } = this.register;
    const change = (fields: Partial<Person>): void => {
      const record = people.record(id);
      if (record) people.put({ ...record, ...fields });
    };
    const fields = Object.keys(changes) as (keyof Person)[];
    const before = Object.fromEntries(fields.map((field) => [field, people.record(id)?.[field]]));
    change(changes);
    return () => change(before);
  }
}
