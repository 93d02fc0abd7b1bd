import type { Register } from './register';

/** Takes one change of the register back. */
export type TakeBack = () => void;

export function inReverse(steps: TakeBack[]): TakeBack {
  return () => {
    for (const step of steps.toReversed()) step();
  };
}

/** Removes the drivers whom an undone edit has added, unless something else has used them since. No typo is then left. */
export function dropUnused(register: Register, addedIds: string[]): void {
  if (addedIds.length === 0) return;
  const onCards = register
    .cards()
    .flatMap(({ file, dialog, upload, given, corrections }) =>
      [file, dialog, upload, given, given?.owner, given?.previous, ...corrections].map((each) => each?.driverId),
    );
  const inMergers = register.people.records().flatMap(({ id, mergedInto }) => (mergedInto ? [id, mergedInto] : []));
  const used = new Set([...onCards, ...inMergers]);
  for (const id of addedIds) if (!used.has(id)) register.people.remove(id);
}
