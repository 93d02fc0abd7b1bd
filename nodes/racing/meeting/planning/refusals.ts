import { Problem } from '../../../base/texts';
import type { Programme } from '../programme/programme';
import type { Decision, Edit, Started } from '../recording/lines';
import { Meeting } from '../recording/meeting';

export const LIMITS = { entries: 500, races: 400, classes: 30, edits: 10_000 };

const has = ({ decisions }: Edit, kind: Decision['kind']): boolean => decisions.some((each) => each.kind === kind);

/** A meeting can always be ended, or it could never be got rid of. */
export function refuseIfTooLarge(
  meeting: Meeting | undefined,
  edit: Edit,
  programmeOf: (trial: Meeting) => Programme,
): void {
  if (has(edit, 'end')) return;
  const trial = (meeting ?? new Meeting(0)).withEdit(edit);
  const { classes, entries } = trial.decisions;
  const isTooLarge =
    entries.length > LIMITS.entries || classes.size > LIMITS.classes || trial.edits.length > LIMITS.edits;
  const canAddRaces = has(edit, 'class') && !has(edit, 'started');
  if (isTooLarge || (canAddRaces && programmeOf(trial).races.length > LIMITS.races))
    throw new Problem('meeting.tooLarge', LIMITS);
}

/** Whether a race would not have been started as it was without a decision. */
function restsOn({ key, grid }: Started, decision: Decision): boolean {
  switch (decision.kind) {
    case 'reopen':
      return true;
    case 'rerun':
    case 'slot':
      return decision.key === key;
    case 'class': {
      const { id, plan, rounds, entries = [], heats = [], finals = [], rises = [] } = decision;
      const moved = [...entries.map((entry) => entry.id), ...[...heats, ...finals, ...rises].map(([entry]) => entry)];
      const isOfPlan = key.startsWith(`c${id}-`) && (plan !== undefined || rounds !== undefined);
      return isOfPlan || grid.some(([entry]) => moved.includes(entry));
    }
    default:
      return false;
  }
}

export function refuseUndoIfRaced({ edits, decisions }: Meeting, number: number): void {
  const index = edits.findIndex(({ edit }) => edit === number);
  const edit = edits[index];
  if (!edit || (decisions.hasEnded && edit !== edits.at(-1))) throw new Problem('undo.overtaken');
  const since = edits.slice(index + 1).flatMap((later) => later.decisions);
  const starts = since.filter((decision) => decision.kind === 'started');
  if (starts.some((started) => edit.decisions.some((decision) => restsOn(started, decision))))
    throw new Problem('meeting.racedSince');
}
