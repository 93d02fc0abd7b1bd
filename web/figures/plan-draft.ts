import type { Order } from '../../nodes/contract/commands';
import { readDuration } from '../../nodes/contract/duration';
import type { Who } from '../../nodes/contract/laps';
import type { PlanOptions } from '../../nodes/contract/meeting';
import { readLaps, readLength } from './race-form';

export const PRESETS = {
  points: { rank: 'points', rounds: 4, count: 2, legs: 1, legCount: 1, reverse: false, finish: 'own' },
  run: { rank: 'run', rounds: 3, count: 1, legs: 1, legCount: 1, reverse: false, finish: 'own' },
  karts: { rank: 'lap', rounds: 1, count: 1, legs: 2, legCount: 2, reverse: true, finish: 'leader' },
} satisfies Record<string, PlanOptions>;
export type Preset = keyof typeof PRESETS;

/** What a marshal has chosen for the classes that are still to be planned. Numbers are kept as they were typed. */
export type PlanDraft = Partial<
  Record<
    'length' | 'finalLength' | 'rounds' | 'count' | 'heat' | 'legs' | 'lowerLegs' | 'bump' | 'countdown' | 'name',
    string
  >
> & {
  preset?: Preset;
  unit?: 'minutes' | 'laps';
  /** These cars were tapped out, each as `transponder class`. */
  without?: string[];
  added?: Who[];
  /** Each of these is a small class, and the class whose races it is to run in. */
  shares?: [guest: string, host: string][];
};

export const USUAL_LENGTHS = { minutes: '5:00', laps: '10' };

export function planFields(draft: PlanDraft): Required<PlanDraft> {
  const preset = draft.preset ?? 'points';
  const { rounds, count, legs } = PRESETS[preset];
  const unit = draft.unit ?? 'minutes';
  const length = draft.length ?? USUAL_LENGTHS[unit];
  const counted = String(Math.max(1, Math.min(count, Number(draft.rounds ?? rounds) || 0)));
  return {
    preset,
    unit,
    length,
    finalLength: length,
    rounds: String(rounds),
    count: counted,
    legs: String(legs),
    lowerLegs: draft.legs ?? String(legs),
    bump: '0',
    name: '',
    shares: [],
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
  const lengths =
    fields.unit === 'laps'
      ? { laps: readLaps(fields.length), finalLaps: readLaps(fields.finalLength) }
      : { time: readLength(fields.length), finalTime: readLength(fields.finalLength) };
  const numbers = {
    ...lengths,
    rounds: readDuration(fields.rounds),
    count: readDuration(fields.count),
    heat: readDuration(fields.heat),
    legs: readDuration(fields.legs),
    lowerLegs: readDuration(fields.lowerLegs),
    bump: readDuration(fields.bump),
    countdown: readDuration(fields.countdown),
  };
  const isReadable = (Object.keys(numbers) as (keyof typeof numbers)[]).every((name) => !Number.isNaN(numbers[name]));
  return isReadable ? { ...preset, ...numbers, ...(numbers.legs === preset.legs && { legCount }) } : undefined;
}

/** A class in the plan's form, with the cars that are ticked. `host` is the class whose races it is to run in. */
export interface TickedClass {
  class: string;
  transponders: string[];
  host: string | undefined;
}

/** A class that shares its races is planned last, and takes the plan of the other. */
export function planOrders(classes: TickedClass[], options: PlanOptions): Order[] {
  const inOrder = [
    ...classes.filter(({ host }) => host === undefined),
    ...classes.filter(({ host }) => host !== undefined),
  ];
  return inOrder.map(({ class: name, transponders, host }) => ({
    command: 'meeting',
    action: 'plan',
    class: name,
    with: host,
    options: host === undefined ? options : {},
    entries: transponders,
  }));
}
