import type { Plan } from '../../../contract/meeting';
import type { MeetingClass } from '../recording/meeting';
import { evenSizes } from './heats';

// Says in which final each entry begins, before anybody rises.

/** The sizes that the qualifying order is cut into. */
export function sizesOf(field: MeetingClass, plan: Plan, cars: number): number[] {
  return field.finalSizes?.length ? field.finalSizes : evenSizes(cars, plan.heat);
}

/**
 * A final that has been run keeps its drivers, and of two the lower is where a driver began. The others are filled from
 * the qualifying order with all who are left. `asRun` has the drivers of each final that has been started, A first.
 */
export function membersOfFinals(
  field: MeetingClass,
  order: number[],
  sizes: number[],
  asRun: (number[] | undefined)[],
): number[][] {
  const finals = new Map<number, number>();
  for (const [index, members = []] of asRun.entries()) for (const entry of members) finals.set(entry, index);
  const left = order.filter((entry) => !finals.has(entry) && !field.entries.get(entry)?.isWithdrawn);
  const movedTo = (entry: number): number => (field.finals.get(entry) ?? 0) - 1;
  const moved = left.filter((entry) => movedTo(entry) >= 0 && movedTo(entry) < asRun.length);

  // Sizes that a marshal has seen include the drivers who were moved. Otherwise a move comes on top of them.
  const counted = field.areSizesExact ? moved : [];
  const pool = left.filter((entry) => !counted.includes(entry) && !asRun[movedTo(entry)]);
  const lastOpen = asRun.lastIndexOf(undefined);
  // A seat that has come free is not filled from below a final that has been started.
  const rankOfStartedBelow = (index: number): number => {
    const started = asRun.findIndex((members, below) => members && below > index && below < lastOpen);
    const ranks = order.flatMap((entry, rank) => (finals.get(entry) === started ? rank : []));
    return ranks[(ranks.length - 1) >> 1] ?? Infinity;
  };
  for (const [index, members] of asRun.entries()) {
    const room = (sizes[index] ?? 0) - counted.filter((entry) => movedTo(entry) === index).length;
    const eligible = order.slice(0, rankOfStartedBelow(index));
    const size =
      index === lastOpen
        ? pool.length
        : pool.slice(0, Math.max(0, room)).filter((entry) => eligible.includes(entry)).length;
    for (const entry of members ? [] : pool.splice(0, size)) finals.set(entry, index);
  }
  for (const entry of moved) finals.set(entry, movedTo(entry));
  return asRun.map((_, index) => order.filter((entry) => finals.get(entry) === index));
}

/** The finals that have been run, and would have had other drivers or another grid by today's qualifying order. */
export function outdatedFinals(
  { qualified = [] }: MeetingClass,
  order: number[],
  asRun: (number[] | undefined)[],
): number[] {
  const inBoth = new Set(order.filter((entry) => qualified.includes(entry)));
  const now = order.filter((entry) => inBoth.has(entry));
  const moved = new Set(qualified.filter((entry) => inBoth.has(entry)).filter((entry, index) => entry !== now[index]));
  return asRun.flatMap((members, index) => (members?.some((entry) => moved.has(entry)) ? index + 1 : []));
}
