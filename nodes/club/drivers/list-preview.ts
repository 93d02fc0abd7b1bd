import type { ListRow, Respelling } from '../../contract/drivers';
import { type Card, type EnteredAs, type Holder, holderOf, isStandIn, listingOf, withListing } from './card';
import { type Group, byCard, droppedCards, namesAsBefore, wordOf } from './list-groups';
import { ListedDrivers } from './listed-drivers';
import type { Register } from './register';

/** What an upload would do that a marshal should know of beforehand. */
export interface Foreseen {
  /** The cards of which it would take back something that a marshal has set. */
  overruled: string[];
  /** The names that it puts in the place of others. The desk will ask whether each is a mended typo. */
  respellings: Respelling[];
  /** The drivers to whose member number it gives another name. */
  renamed: Omit<Respelling, 'transponder'>[];
}

function isOverruled(register: Register, { given }: Card, now: Holder): boolean {
  const { driverId = null, entries = [] } = given ?? {};
  const isKept = (entry: EnteredAs): boolean => {
    const inClass = now.entries.filter((each) => entry.class === '' || register.isSameClass(each.class, entry.class));
    return inClass.some((each) => entry.carNumber === '' || entry.carNumber === each.carNumber);
  };
  const losesDriver = driverId !== null && !register.isSameDriver(driverId, now.driverId);
  return losesDriver || !entries.every(isKept);
}

/** Tells what an upload would do. Nothing is changed. */
export function foresee(register: Register, rows: ListRow[]): Foreseen {
  const drivers = new ListedDrivers(register);
  const driverIdOf = (group: Group, { upload }: Card): string | null => {
    if (upload && namesAsBefore(register, upload, group)) return upload.driverId;
    const foundId = drivers.find(group.listed, group.card)?.id ?? (group.listed.name === '' ? null : 'new');
    return upload && register.isSameDriver(upload.driverId, foundId) ? upload.driverId : foundId;
  };
  const groups = byCard(rows);
  const listed = [...groups.values()].map((group) => {
    const card = register.card(group.card);
    return { card, ...group.listed, listing: { ...wordOf(group), driverId: driverIdOf(group, card) } };
  });
  const dropped = droppedCards(register, 'upload', groups).map((card) => ({ card, listing: undefined }));
  const overruled = [...listed, ...dropped]
    .filter(({ card, listing }) => isOverruled(register, card, holderOf(withListing(card, 'upload', listing))))
    .map(({ card }) => card.transponder);

  const foreseen: Foreseen = { overruled, respellings: [], renamed: [] };
  const stayingIds = new Set(listed.map(({ listing }) => register.person(listing.driverId)?.id));
  for (const { card, name, member, listing } of listed) {
    const earlier = register.person(listingOf(card)?.driverId ?? holderOf(card).driverId);
    const transponder = isStandIn(card.transponder) ? '' : card.transponder;
    if (member === undefined && name !== '' && earlier && !stayingIds.has(earlier.id))
      foreseen.respellings.push({ transponder, from: earlier.name, to: name });
    const numbered = member === undefined ? undefined : register.person(listing.driverId);
    if (numbered && name !== '' && !drivers.isCalled(numbered, name))
      foreseen.renamed.push({ from: numbered.name, to: name });
  }
  return foreseen;
}
