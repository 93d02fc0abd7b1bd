import * as v from 'valibot';
import { count } from '../../base/messages';
import { assignmentEntries } from '../../club/standings/lap';
import type { SeasonPlan } from '../../contract/season';

const planSchema = v.object({
  points: v.array(v.number()),
  qualifying: v.array(v.number()),
  count: v.nullable(count),
  ties: v.picklist(['wins', 'shared']),
});

/** Points that were set by hand. */
const scoreSchema = v.object({
  kind: v.literal('score'),
  /** The key of its round, and those of the rounds before it that no meeting follows. */
  round: v.string(),
  after: v.array(v.string()),
  who: v.object(assignmentEntries),
  /** The file of the session that was running, by which a correction of the name reaches it. */
  session: v.optional(v.string()),
  class: v.string(),
  points: v.number(),
  isKept: v.boolean(),
  /** The edits whose points these take the place of. */
  replaces: v.array(count),
});
export type HandScore = v.InferOutput<typeof scoreSchema> & { edit: number };

const decisionSchema = v.variant('kind', [
  v.object({ kind: v.literal('plan'), name: v.string(), plan: planSchema }),
  v.object({ kind: v.picklist(['add', 'remove']), meeting: count }),
  scoreSchema,
  // It names the edits whose points it takes back, since their drivers may be merged later.
  v.object({ kind: v.literal('unscore'), replaces: v.array(count) }),
  v.object({ kind: v.literal('end') }),
]);
export type SeasonDecision = v.InferOutput<typeof decisionSchema>;

/** `lastMeeting` is the highest id that a planned meeting had then, which tells what came before what. */
const editSchema = v.object({ edit: count, lastMeeting: count, decision: decisionSchema });
export type SeasonEdit = v.InferOutput<typeof editSchema>;

export const seasonLineSchema = v.union([editSchema, v.object({ undo: count })]);
export type SeasonLine = v.InferOutput<typeof seasonLineSchema>;

export const USUAL_PLAN: SeasonPlan = { points: [100], qualifying: [], count: null, ties: 'wins' };

/** All that has been decided of one season. It holds no result, and no driver's name. */
export class Season {
  edits: SeasonEdit[] = [];
  lastEdit = 0;
  /** How many lines there have been. */
  version = 0;
  /** A line of its file could not be read. */
  isDamaged = false;

  constructor(readonly id: number) {}

  get name(): string {
    return this.planned?.name ?? '';
  }

  get plan(): SeasonPlan {
    return this.planned?.plan ?? USUAL_PLAN;
  }

  get hasEnded(): boolean {
    return this.edits.some(({ decision }) => decision.kind === 'end');
  }

  /** The points by hand that have been neither taken back nor replaced. */
  get scores(): HandScore[] {
    const takenBack = new Set(this.edits.flatMap(({ decision }) => ('replaces' in decision ? decision.replaces : [])));
    return this.edits.flatMap(({ edit, decision }) =>
      decision.kind === 'score' && !takenBack.has(edit) ? { ...decision, edit } : [],
    );
  }

  private get planned(): (SeasonDecision & { kind: 'plan' }) | undefined {
    return this.edits.map(({ decision }) => decision).findLast((decision) => decision.kind === 'plan');
  }

  apply(line: SeasonLine): void {
    this.version++;
    if ('undo' in line) this.edits = this.edits.filter(({ edit }) => edit !== line.undo);
    else {
      this.edits.push(line);
      this.lastEdit = line.edit;
    }
  }
}
