import { Problem } from '../../../base/texts';
import type { Edit, Started } from '../recording/lines';
import { Meeting } from '../recording/meeting';
import { Programme } from '../programme/programme';
import type { ResultOf } from '../results/result-book';

const LIMITS = { entries: 500, races: 400, classes: 30, edits: 10_000 };

export function refuseIfTooLarge(meeting: Meeting | undefined, edit: Edit, resultOf: ResultOf): void {
  const trial = new Meeting(meeting?.id ?? 0);
  for (const each of [...(meeting?.edits ?? []), edit]) trial.apply(each);
  const { classes, entries } = trial.decisions;
  const isTooLarge =
    entries.length > LIMITS.entries || classes.size > LIMITS.classes || trial.edits.length > LIMITS.edits;
  const canAddRaces = edit.classes !== undefined && !edit.started;
  if (isTooLarge || (canAddRaces && new Programme(trial, resultOf).races.length > LIMITS.races))
    throw new Problem('meeting.tooLarge', LIMITS);
}

/** Whether a race would not have been started as it was without an edit. */
function restsOn({ key, grid }: Started, { classes = [], rerun, slot }: Edit): boolean {
  if (rerun === key || slot?.key === key) return true;
  return classes.some(({ id, plan, rounds, entries = [], heats = [], finals = [] }) => {
    if (!key.startsWith(`c${id}-`)) return false;
    const moved = [...entries.map((entry) => entry.id), ...[...heats, ...finals].map(([entry]) => entry)];
    return plan !== undefined || rounds !== undefined || grid.some(([entry]) => moved.includes(entry));
  });
}

export function refuseUndoIfRaced({ edits, decisions }: Meeting, number: number): void {
  const index = edits.findIndex(({ edit }) => edit === number);
  const edit = edits[index];
  if (!edit || (decisions.hasEnded && !edit.hasEnded)) throw new Problem('undo.overtaken');
  const since = edits.slice(index + 1).flatMap(({ started }) => started ?? []);
  if (since.some((started) => restsOn(started, edit))) throw new Problem('meeting.racedSince');
}
