/** The same for every spelling of a name that differs only in letter case. */
export const foldName = (name: string): string => name.normalize('NFC').toLowerCase();

export const mentions = (text: string, name: string): boolean => foldName(text).includes(foldName(name));
