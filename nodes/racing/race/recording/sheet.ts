import * as v from 'valibot';
import { count } from '../../../base/messages';
import { assignmentEntries } from '../../../club/standings/lap';
import { HOLE_CAUSES, type Question } from '../../../contract/race';

/** Whose a transponder is in this race. A later line for the same transponder replaces an earlier one. */
export const carSchema = v.object({
  car: v.string(),
  /** Release 2 stored no `who`. This told which of the transponder's drivers in the session it was. */
  from: count,
  who: v.optional(v.object(assignmentEntries)),
  /** The race's list or class does not have it. */
  isOutside: v.optional(v.boolean()),
});
export type CarLine = v.InferOutput<typeof carSchema>;

/** A car's transponder, and the lines that may name its driver. The first that has a name does. */
const unnamed = { transponder: v.string(), drivers: v.array(carSchema) };
export type UnnamedCar = v.InferOutput<v.ObjectSchema<typeof unnamed, undefined>>;

const maybeMs = v.nullable(v.number());
const rowSchema = v.object({
  ...unnamed,
  /** The transponder with which its driver was on the start list. */
  listedAs: v.nullable(v.string()),
  hasStarted: v.boolean(),
  /** The best lap, unless that is only the way from the grid to the line. */
  bestWholeLapMs: maybeMs,
  figures: v.object({
    place: v.nullable(count),
    laps: count,
    totalMs: v.number(),
    lastMs: maybeMs,
    bestMs: maybeMs,
    lapsDown: v.number(),
    gapMs: v.number(),
    gapIsPredicted: v.boolean(),
    predicted: v.nullable(v.object({ laps: v.number(), totalMs: v.number() })),
    finished: v.boolean(),
    corrected: v.boolean(),
    disqualified: v.boolean(),
    gridSlot: v.nullable(count),
    lapsMs: v.array(v.number()),
    lineMs: v.number(),
    untimed: v.array(count),
    doubled: v.array(count),
  }),
});
export type SheetRow = v.InferOutput<typeof rowSchema>;

const questionForm = v.object({ id: v.string(), kind: v.string(), answers: v.array(v.object({ action: v.string() })) });
const questionsSchema = v.array(v.custom<Question>((value) => v.is(questionForm, value)));

const runSchema = v.object({ laps: count, totalMs: v.number(), bestMs: maybeMs, disqualified: v.boolean() });

/** A car's run as it stands, and as the answers to a question or remark would make it. By this a meeting judges them. */
const stakeSchema = v.object({
  id: v.string(),
  listedAs: v.nullable(v.string()),
  run: runSchema,
  runs: v.array(runSchema),
  movesABestLap: v.boolean(),
});
export type Stake = v.InferOutput<typeof stakeSchema>;

/** A race's result with no names in it, as it is stored. */
export const sheetSchema = v.object({
  seconds: count,
  notes: v.array(v.picklist([...HOLE_CAUSES, 'full', 'joined', 'stopped'])),
  suggestedShortest: v.nullable(v.number()),
  rows: v.array(rowSchema),
  strays: v.array(v.object({ ...unnamed, crossings: count })),
  questions: questionsSchema,
  remarks: v.optional(questionsSchema),
  stakes: v.optional(v.array(stakeSchema)),
  redFlags: v.optional(v.array(v.object({ atMs: v.number(), countedToMs: maybeMs }))),
});
export type Sheet = v.InferOutput<typeof sheetSchema>;
