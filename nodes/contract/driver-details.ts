import type { Driver, Entry } from './drivers';
import { foldName } from './names';

/** What a driver's form edits. */
export type Details = Pick<Driver, 'spoken' | 'entries'>;

/** A field that two marshals have changed in different ways, with the value that the first has saved. */
export interface Clash {
  field: 'spoken' | 'class' | 'carNumber';
  saved: string;
}

export interface Merged {
  details: Details;
  clashes: Clash[];
}

const inClass = (entries: Entry[], { class: name }: Entry): Entry | undefined =>
  entries.find((entry) => foldName(entry.class) === foldName(name));

/** Pairs each entry with the one that it was before. A single class that has gone, and one that has come, are a change of class. */
function originsOf(entries: Entry[], seen: Entry[]): (Entry | undefined)[] {
  const gone = seen.filter((entry) => !inClass(entries, entry));
  const come = entries.filter((entry) => !inClass(seen, entry));
  const isChangeOfClass = gone.length === 1 && come.length === 1;
  return entries.map((entry) => inClass(seen, entry) ?? (isChangeOfClass ? gone[0] : undefined));
}

/**
 * Lays what a marshal has changed in a form over what is saved now. `seen` is what the form showed when it was opened.
 * Where they clash, the form's value is taken.
 */
export function mergeDetails(seen: Details, typed: Details, saved: Details): Merged {
  const clashes: Clash[] = [];
  const pick = (field: Clash['field'], was: string, mine: string, theirs: string): string => {
    if (mine === was) return theirs;
    if (theirs !== was && theirs !== mine) clashes.push({ field, saved: theirs });
    return mine;
  };
  const mergeEntry = (was: Entry, mine: Entry, theirs: Entry): Entry => {
    const kept = theirs.transponders.filter(
      (each) => mine.transponders.includes(each) || !was.transponders.includes(each),
    );
    const added = mine.transponders.filter((each) => !was.transponders.includes(each) && !kept.includes(each));
    return {
      class: pick('class', was.class, mine.class, theirs.class),
      carNumber: pick('carNumber', was.carNumber, mine.carNumber, theirs.carNumber),
      transponders: kept.concat(added),
    };
  };

  const typedOrigins = originsOf(typed.entries, seen.entries);
  const savedOrigins = originsOf(saved.entries, seen.entries);
  const entries: Entry[] = [];
  let untouched = saved.entries.filter((_, index) => savedOrigins[index] === undefined);
  typed.entries.forEach((mine, index) => {
    const was = typedOrigins[index];
    const theirs = was ? saved.entries[savedOrigins.indexOf(was)] : inClass(untouched, mine);
    untouched = untouched.filter((entry) => entry !== theirs);
    const isAsItWas = JSON.stringify(mine) === JSON.stringify(was);
    if (theirs) entries.push(mergeEntry(was ?? { class: mine.class, carNumber: '', transponders: [] }, mine, theirs));
    else if (!isAsItWas) entries.push(mine);
    // The other marshal has taken the driver out of a class that this one has edited.
    if (was && !theirs && !isAsItWas) clashes.push({ field: 'class', saved: '' });
  });
  const spoken = pick('spoken', seen.spoken, typed.spoken, saved.spoken);
  return { details: { spoken, entries: entries.concat(untouched) }, clashes };
}
