import type { Respelling } from '../../contract/drivers';
import { foldName } from '../../contract/names';
import { isStandIn, listingOf } from './card';
import { plainNameOf } from './people';
import type { Register } from './register';

/**
 * Finds the transponders that a list has given another name, where the earlier name is in no list any more. That is a
 * handover or a mended typo, and only a marshal knows which. Naming the transponder, or merging the two, answers it.
 */
export function respellingsIn(register: Register): (Respelling & { card: string })[] {
  const found = new Map<string, Respelling & { card: string }>();
  const listedIds = new Set(register.cards().map((card) => register.person(listingOf(card)?.driverId)?.id));
  for (const card of register.cards()) {
    const listing = listingOf(card);
    if (listing?.insteadOf === undefined || card.given?.driverId !== undefined) continue;
    const earlier = register.person(listing.insteadOf);
    const present = register.person(listing.driverId);
    if (!earlier || !present || listedIds.has(earlier.id)) continue;
    // Two numbers are two drivers. With one name and one transponder, though, it may be the number that was mistyped.
    const areNamesakes = foldName(plainNameOf(earlier)) === foldName(plainNameOf(present));
    if (earlier.member !== undefined && present.member !== undefined && !areNamesakes) continue;
    const transponder = isStandIn(card.transponder) ? '' : card.transponder;
    found.set(`${earlier.id} ${present.id}`, {
      card: card.transponder,
      transponder,
      from: earlier.name,
      to: present.name,
    });
  }
  return [...found.values()];
}
