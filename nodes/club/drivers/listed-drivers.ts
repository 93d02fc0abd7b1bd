import type { ListRow } from '../../contract/drivers';
import { foldName } from '../../contract/names';
import { holderOf, listingOf } from './card';
import { type Person, markOf, plainNameOf } from './people';
import type { Register } from './register';

/** A row of a list, as far as it says who is meant. */
export type Listed = Pick<ListRow, 'name' | 'member'>;

/** Tells which driver of the register a row of a list means. It changes nothing there. */
export class ListedDrivers {
  private readonly earlierSpellings: Map<string, string>;

  constructor(private readonly register: Register) {
    this.earlierSpellings = register.people.earlierSpellings();
  }

  /** One number is one driver, and two numbers are two. It is undefined for a driver who is new. */
  find(listed: Listed, card: string): Person | undefined {
    const { name, member } = listed;
    const numbered = member === undefined ? undefined : this.register.person(this.register.people.withMember(member));
    if (numbered || name === '') return numbered;
    const candidates = [
      this.holderCalled(listed, card),
      this.register.people.named(name),
      // A list that has not caught up with a correction of a name still means that driver.
      this.register.person(this.earlierSpellings.get(foldName(name))),
    ];
    return candidates.find((person) => person && (member === undefined || person.member === undefined));
  }

  /** Of several namesakes, a row means the one who has its transponder, unless a list with no numbers has changed that name. */
  holderCalled({ name, member }: Listed, transponder: string): Person | undefined {
    const card = this.register.card(transponder);
    const isRenamed = member === undefined && (listingOf(card)?.nameMark ?? markOf(name)) !== markOf(name);
    const holder = isRenamed ? undefined : this.register.person(holderOf(card).driverId);
    return holder && foldName(plainNameOf(holder)) === foldName(name) ? holder : undefined;
  }

  /** The list is about to respell a driver. Its later rows with the present spelling still mean them. */
  keepSpelling({ id, name }: Person): void {
    this.earlierSpellings.set(foldName(name), id);
  }

  /** Whether the driver has this name, or has had it. */
  isCalled(person: Person, name: string): boolean {
    const hasIt = [person.name, plainNameOf(person)].some((own) => foldName(own) === foldName(name));
    return hasIt || this.register.isSameDriver(this.earlierSpellings.get(foldName(name)) ?? null, person.id);
  }
}
