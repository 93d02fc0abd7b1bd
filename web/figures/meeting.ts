import { readDuration } from '../../nodes/contract/duration';
import type { Who } from '../../nodes/contract/laps';
import type {
  ClassReport,
  Entered,
  MeetingReport,
  PlanOptions,
  RankingRow,
  ScoredRun,
} from '../../nodes/contract/meeting';
import { Format, NOTHING } from './format';
import { readLength } from './race-form';

export function entriesOf({ classes }: MeetingReport): Map<number, Entered> {
  const entries = new Map<number, Entered>();
  for (const own of classes) for (const each of own.entries) entries.set(each.entry, each);
  return entries;
}

/** A run as `laps / time`, or its best lap where that is what counts. */
export function runText({ run }: ScoredRun, isByLap: boolean, format: Format): string {
  if (!run) return NOTHING;
  if (run.disqualified) return 'DQ';
  return isByLap ? format.time(run.bestMs) : `${run.laps} / ${format.time(run.totalMs)}`;
}

/** A class's overall result, final by final. */
export function finalsIn({ overall }: ClassReport): { final: number; rows: RankingRow[] }[] {
  const finals = Array.from(new Set(overall.map(({ final = 1 }) => final)));
  return finals.map((final) => ({ final, rows: overall.filter((row) => row.final === final) }));
}

export const PRESETS = {
  points: { rank: 'points', rounds: 4, count: 2, legs: 1, legCount: 1, reverse: false, finish: 'own' },
  run: { rank: 'run', rounds: 3, count: 1, legs: 1, legCount: 1, reverse: false, finish: 'own' },
  karts: { rank: 'lap', rounds: 1, count: 1, legs: 2, legCount: 2, reverse: true, finish: 'leader' },
} satisfies Record<string, PlanOptions>;
export type Preset = keyof typeof PRESETS;

/** What a marshal has chosen for the classes that are still to be planned. Numbers are kept as they were typed. */
export type PlanDraft = Partial<
  Record<'length' | 'finalLength' | 'rounds' | 'count' | 'heat' | 'legs' | 'countdown', string>
> & {
  preset?: Preset;
  /** These cars were tapped out, each as `transponder class`. */
  without?: string[];
  added?: Who[];
};

export function planFields(draft: PlanDraft): Required<PlanDraft> {
  const preset = draft.preset ?? 'points';
  const { rounds, count, legs } = PRESETS[preset];
  const length = draft.length ?? '5:00';
  const counted = String(Math.min(count, Number(draft.rounds) || rounds));
  return {
    preset,
    length,
    finalLength: length,
    rounds: String(rounds),
    count: counted,
    legs: String(legs),
    heat: '10',
    countdown: '15',
    without: [],
    added: [],
    ...draft,
  };
}

/** Returns undefined while a number cannot be read. */
export function planOptions(fields: Required<PlanDraft>): PlanOptions | undefined {
  const { legCount, ...preset } = PRESETS[fields.preset];
  const numbers = {
    time: readLength(fields.length),
    finalTime: readLength(fields.finalLength),
    rounds: readDuration(fields.rounds),
    count: readDuration(fields.count),
    heat: readDuration(fields.heat),
    legs: readDuration(fields.legs),
    countdown: readDuration(fields.countdown),
  };
  const isReadable = (Object.keys(numbers) as (keyof typeof numbers)[]).every((name) => !isNaN(numbers[name]));
  return isReadable ? { ...preset, ...numbers, ...(numbers.legs === preset.legs && { legCount }) } : undefined;
}
