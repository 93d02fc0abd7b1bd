/** Gives the same text for every spelling of a name that differs only in letter case or width. */
export const foldName = (name: string): string => name.normalize('NFKC').toLowerCase();

/** Stands for a driver, whatever becomes of the name. Without one, a transponder stands for its driver. */
export function personKey(who: { driverId: string | null; transponder: string; isAnonymous?: boolean }): string {
  if (who.driverId !== null) return `=${who.driverId}`;
  return `${who.isAnonymous ? '?' : '#'}${who.transponder}`;
}
