/** Gives the same text for every spelling of a name that differs only in letter case or width. */
export const foldName = (name: string): string => name.normalize('NFKC').toLowerCase();
