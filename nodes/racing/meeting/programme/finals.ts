import type { Plan } from '../../../contract/meeting';
import { evenSizes } from './heats';
import type { MeetingClass } from '../recording/meeting';
import { legKey, type MeetingRace, Proceedings } from './meeting-race';
import { MAX_LEGS } from '../planning/plan';
import { type Ranked, rankFinal } from './scoring';

export interface Finals {
  races: MeetingRace[];
  /** Each final's entries, A first. */
  members: number[][];
  /** The sizes that the qualifying order is cut into, before any driver is moved. */
  sizes: number[];
  overall: (Ranked & { final: number })[];
  outdated: number[];
}

const numbersTo = (count: number): number[] => Array.from({ length: count }, (_, index) => index + 1);

/** A final that has been run keeps its drivers. The others are filled from the qualifying order with all who are left. */
function membersOfFinals(
  own: MeetingClass,
  order: number[],
  sizes: number[],
  asRun: (number[] | undefined)[],
): number[][] {
  const haveRun = new Set(asRun.flatMap((members) => members ?? []));
  const left = order.filter((entry) => !haveRun.has(entry));
  const movedTo = (entry: number): number => (own.finals.get(entry) ?? 0) - 1;
  const lastOpen = asRun.lastIndexOf(undefined);
  const pool = left.filter((entry) => !asRun[movedTo(entry)]);
  const finals = new Map<number, number>();
  for (const [index, members] of asRun.entries()) {
    const size = index === lastOpen ? pool.length : (sizes[index] ?? 0);
    for (const entry of members ?? pool.splice(0, size)) finals.set(entry, index);
  }
  for (const entry of left) if (movedTo(entry) >= 0 && movedTo(entry) < asRun.length) finals.set(entry, movedTo(entry));
  return asRun.map((_, index) => order.filter((entry) => finals.get(entry) === index));
}

/** The finals that have been run, and would have had other drivers or another grid by today's qualifying order. */
function outdatedFinals({ qualified = [] }: MeetingClass, order: number[], asRun: (number[] | undefined)[]): number[] {
  const inBoth = new Set(order.filter((entry) => qualified.includes(entry)));
  const now = order.filter((entry) => inBoth.has(entry));
  const moved = new Set(qualified.filter((entry) => inBoth.has(entry)).filter((entry, index) => entry !== now[index]));
  return asRun.flatMap((members, index) => (members?.some((entry) => moved.has(entry)) ? index + 1 : []));
}

function legsOf(
  own: MeetingClass,
  plan: Plan,
  final: number,
  members: number[],
  proceedings: Proceedings,
): MeetingRace[] {
  const races: MeetingRace[] = [];
  for (const leg of numbersTo(
    Math.max(plan.legs, proceedings.highestStarted(new RegExp(`^c${own.id}-f${final}-l(\\d+)`))),
  )) {
    const key = legKey(own.id, final, leg);
    const run = proceedings.runOf(key);
    // Later legs start as the first did, whatever has been corrected since.
    const first = races[0]?.grid.filter((entry) => members.includes(entry)) ?? [];
    const asFirst = plan.reverse && leg === 2 ? first.toReversed() : first;
    const order = [...asFirst, ...members.filter((entry) => !first.includes(entry))];
    const grid = run?.grid ?? proceedings.withSlotMoves(key, order);
    const label = { class: own.name, stage: 'final', final, leg, of: plan.legs } as const;
    races.push({ key, classId: own.id, label, state: proceedings.stateOf(key), grid, run });
  }
  return races.filter(({ run, grid }) => run ?? grid.length > 0);
}

/** `order` is the qualifying order of the entries that have not withdrawn. */
export function finalsOf(own: MeetingClass, plan: Plan, order: number[], proceedings: Proceedings): Finals {
  const sizes = own.finalSizes?.length ? own.finalSizes : evenSizes(order.length, plan.heat);
  const count = Math.max(sizes.length, proceedings.highestStarted(new RegExp(`^c${own.id}-f(\\d+)`)));
  const asRun = numbersTo(count).map((final) => {
    const runs = numbersTo(MAX_LEGS).flatMap((leg) => proceedings.runOf(legKey(own.id, final, leg)) ?? []);
    return runs.length > 0 ? runs.flatMap(({ grid }) => grid) : undefined;
  });
  const members = membersOfFinals(own, order, sizes, asRun);
  const finals: Finals = { races: [], members, sizes, overall: [], outdated: outdatedFinals(own, order, asRun) };

  let ahead = 0;
  for (const [index, entries] of members.entries()) {
    const races = legsOf(own, plan, index + 1, entries, proceedings);
    const finished = races.flatMap(({ state, run }) => (state === 'finished' && run) || []);
    const legs = finished.map(
      (run) => new Map([...proceedings.unlistedRuns(run, entries), ...proceedings.listedRuns(run)]),
    );
    // The drivers of a final that was skipped keep their qualifying order.
    const isSkipped = races.every(({ state }) => state === 'skipped');
    for (const [position, row] of (legs.length > 0 || isSkipped ? rankFinal(entries, legs, plan) : []).entries())
      finals.overall.push({ ...row, place: ahead + (isSkipped ? position + 1 : row.place), final: index + 1 });
    finals.races.push(...races);
    ahead += entries.length;
  }
  return finals;
}
