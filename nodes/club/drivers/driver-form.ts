import { Problem, text } from '../../base/texts';
import { isSameTransponder } from '../../base/transponders';
import { type Details, mergeDetails } from '../../contract/driver-details';
import type { Entry } from '../../contract/drivers';
import { type EnteredAs, holderOf, isStandIn, standInFor } from './card';
import type { Person } from './people';
import type { Register } from './register';
import { type TakeBack, inReverse } from './take-back';
import type { TransponderEdits } from './transponder-edits';

// Saves what a marshal has typed into a driver's form at the desk.

const FIELD_NAMES = { spoken: 'field.spoken', class: 'field.class', carNumber: 'field.carNumber' } as const;

const has = (list: string[], transponder: string): boolean =>
  list.some((other) => isSameTransponder(other, transponder));
const enteredAs = ({ class: className, carNumber }: Entry): EnteredAs => ({ class: className, carNumber });

/** Keeps what another marshal has saved since the form was opened. Throws if both have changed the same field. */
export function withOthersChanges(seen: Details, typed: Details, saved: Details): Details {
  const { details, clashes } = mergeDetails(seen, typed, saved);
  const [clash] = clashes;
  if (!clash) return details;
  throw new Problem('drivers.clash', { field: text(FIELD_NAMES[clash.field]), saved: clash.saved || '–' });
}

/** A transponder that is added or taken away changes hands now, unless it is one of those that were `neverTheirs`. */
export function setEntries(
  register: Register,
  edits: TransponderEdits,
  person: Person,
  entries: Entry[],
  neverTheirs: string[],
): TakeBack {
  const wanted = new Set(entries.flatMap((entry) => entry.transponders));
  const held = register.cardsOf(person.id).map(({ transponder }) => transponder);
  const steps = [setStandIns(register, edits, person, entries)];
  for (const transponder of held.filter((each) => !isStandIn(each) && !has([...wanted], each))) {
    if (has(neverTheirs, transponder)) steps.push(edits.disown(transponder));
    else steps.push(edits.give(transponder, 'handover', { driverId: null, entries: [] }));
  }
  for (const transponder of wanted) {
    const own = entries.filter((entry) => has(entry.transponders, transponder)).map(enteredAs);
    const holder = holderOf(register.card(transponder));
    const holderId = register.person(holder.driverId)?.id;
    if (holderId === person.id && JSON.stringify(holder.entries) === JSON.stringify(own)) continue;
    const kind = holderId === undefined || holderId === person.id ? 'correction' : 'handover';
    steps.push(edits.give(transponder, kind, { driverId: person.id, entries: own }));
    if (holderId === undefined) steps.push(edits.claimNamelessLaps(transponder, 'today'));
  }
  return inReverse(steps);
}

/** A class with no transponder goes on a stand-in. One that is there already stays, for when a loan is handed back. */
function setStandIns(register: Register, edits: TransponderEdits, person: Person, entries: Entry[]): TakeBack {
  const standIns = register.cardsOf(person.id).filter(({ transponder }) => isStandIn(transponder));
  const waiting = standIns.flatMap((card) => holderOf(card).entries);
  const isWaiting = (entry: Entry): boolean => waiting.some((each) => register.isSameClass(each.class, entry.class));
  const isBlank = (entry: Entry): boolean => entry.class === '' && entry.carNumber === '';
  // A borrower whose class is changed has to stay on the list when the loan goes back.
  const hasChangedClass = waiting.length > 0 && !entries.some(isWaiting);
  const kept = entries.filter(
    (entry) => hasChangedClass || isWaiting(entry) || (entry.transponders.length === 0 && !isBlank(entry)),
  );
  if (JSON.stringify(waiting) === JSON.stringify(kept.map(enteredAs))) return () => undefined;

  const steps = standIns.map(({ transponder }) => edits.give(transponder, 'handover', { driverId: null, entries: [] }));
  const card = standIns[0]?.transponder ?? standInFor(person.id);
  if (kept.length > 0) steps.push(edits.give(card, 'handover', { driverId: person.id, entries: kept.map(enteredAs) }));
  return inReverse(steps);
}
