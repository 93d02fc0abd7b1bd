import { legsOf, type Plan } from '../../../contract/meeting';
import { MAX_LEGS } from '../planning/plan';
import type { MeetingClass } from '../recording/meeting';
import { membersOfFinals, outdatedFinals, sizesOf } from './final-members';
import { legKey, type MeetingRace, type Proceedings, stageOfLeg } from './meeting-race';
import { hasLaps, rankFinal, type Runs } from './scoring';

export interface Final {
  /** The A final is number 1. */
  number: number;
  /** Those who begin in it, in the order of qualifying. */
  members: number[];
  /** Those who have come up from a lower final, in the order in which they start. */
  risers: number[];
  /** How many more will rise into it. */
  openPlaces: number;
  races: MeetingRace[];
  /** The runs of each leg that has finished. */
  legs: Runs[];
  /** Whether none of its legs is still to finish. */
  isOver: boolean;
}

export interface Finals {
  /** The A final comes first. */
  all: Final[];
  outdated: number[];
}

const numbersTo = (count: number): number[] => Array.from({ length: count }, (_, index) => index + 1);

export const driversOf = ({ members, risers }: Pick<Final, 'members' | 'risers'>): number[] => [...members, ...risers];

/** Works out a field's finals from the lowest up, since each may send drivers into the next. */
class Ladder {
  private readonly below: Final[] = [];

  constructor(
    private readonly field: MeetingClass,
    private readonly plan: Plan,
    private readonly proceedings: Proceedings,
    /** For each entry, the highest final that anybody of its class begins in. It rises no further. */
    private readonly highest: Map<number, number>,
  ) {}

  /** `started` are the drivers on its start lists, if it has been started. */
  add(number: number, members: number[], started: number[] | undefined): Final {
    const { bump = 0 } = this.plan;
    const lower = this.below.at(-1);
    const fromBelow = this.below.flatMap(({ members: own }) => own);
    const risers = this.risersInto(
      number,
      started?.filter((entry) => fromBelow.includes(entry)),
    );
    const openPlaces =
      started || !lower || lower.isOver ? 0 : Math.min(bump, driversOf(lower).length + lower.openPlaces);
    const races = this.racesOf({ number, members, risers, openPlaces });

    const finished = races.flatMap(({ state, run }) => (state === 'finished' && run) || []);
    // A marshal may have let a driver of a lower final into the race itself.
    const mayHaveDriven = [...members, ...(this.proceedings.scoring.ranksEnteredCars ? fromBelow : risers)];
    const legs = finished.map(
      (run) => new Map([...this.proceedings.unlistedRuns(run, mayHaveDriven), ...this.proceedings.listedRuns(run)]),
    );
    const entered = fromBelow.filter((entry) => !risers.includes(entry) && legs.some((runs) => runs.has(entry)));
    const isOver = races.every(({ state }) => state === 'finished' || state === 'skipped');
    const final = { number, members, risers: [...risers, ...entered], openPlaces, races, legs, isOver };
    if (races.length > 0) this.below.push(final);
    return final;
  }

  /** Once a final has been started, a correction of the one below no longer changes who has risen. */
  private risersInto(number: number, started: number[] | undefined): number[] {
    const { field, plan } = this;
    const isPresent = (entry: number): boolean => field.entries.get(entry)?.isWithdrawn === false;
    const byHand = [...field.rises].flatMap(([entry, final]) => (final === number && isPresent(entry) ? entry : []));
    const isFromBelow = (entry: number): boolean => this.below.some(({ members }) => members.includes(entry));
    const lower = this.below.at(-1);
    if (started || !lower?.isOver) return [...new Set([...(started ?? []), ...byHand.filter(isFromBelow)])];

    const hasRun = (entry: number): boolean =>
      lower.legs.length === 0 || lower.legs.some((runs) => hasLaps(runs.get(entry)));
    const isElsewhere = (entry: number): boolean => (field.rises.get(entry) ?? number) < number;
    const finishers = rankFinal(driversOf(lower), lower.legs, plan).map(({ entry }) => entry);
    const hasRivalsThere = (entry: number): boolean => (this.highest.get(entry) ?? 1) <= number;
    const earned = finishers.filter(
      (entry) => hasRivalsThere(entry) && isPresent(entry) && hasRun(entry) && !isElsewhere(entry),
    );
    return [...new Set([...earned.slice(0, plan.bump ?? 0), ...byHand.filter(isFromBelow)])];
  }

  private racesOf(final: Pick<Final, 'number' | 'members' | 'risers' | 'openPlaces'>): MeetingRace[] {
    const { field, plan, proceedings } = this;
    const { number, risers, openPlaces } = final;
    const present = driversOf(final).filter((entry) => !field.entries.get(entry)?.isWithdrawn);
    const of = legsOf(plan, number);
    const rising = number > 1 && plan.bump ? { rising: plan.bump } : {};
    const contenders = openPlaces > 0 ? driversOf(this.below.at(-1) ?? final) : [];
    const races: MeetingRace[] = [];
    for (const leg of numbersTo(
      Math.max(of, proceedings.highestStarted(new RegExp(`^c${field.id}-f${number}-l(\\d+)`))),
    )) {
      const key = legKey(field.id, number, leg);
      const run = proceedings.runOf(key);
      // Later legs start as the first did, whatever has been corrected since.
      const first = races[0]?.grid.filter((entry) => present.includes(entry)) ?? [];
      const asFirst = plan.reverse && leg === 2 ? first.toReversed() : first;
      const order = [...asFirst, ...present.filter((entry) => !first.includes(entry))];
      const grid = run?.grid ?? proceedings.withSlotMoves(key, order);
      const label = { class: field.name, stage: 'final', final: number, leg, of, ...rising } as const;
      const stage = stageOfLeg(plan, number, leg);
      const state = proceedings.stateOf(key);
      races.push({ key, classId: field.id, label, stage, state, grid, run, risers, openPlaces, contenders });
    }
    return races.filter(({ run, grid }) => run ?? grid.length + openPlaces > 0);
  }
}

/** The drivers on the start lists of each final, A first. It is undefined for a final that has not been started. */
export function startedFinals({ id }: MeetingClass, proceedings: Proceedings): (number[] | undefined)[] {
  return numbersTo(proceedings.highestStarted(new RegExp(`^c${id}-f(\\d+)`))).map((final) => {
    const runs = numbersTo(MAX_LEGS).flatMap((leg) => proceedings.runOf(legKey(id, final, leg)) ?? []);
    return runs.length > 0 ? [...new Set(runs.flatMap(({ grid }) => grid))] : undefined;
  });
}

function highestFinals(orders: number[][], members: number[][]): Map<number, number> {
  return new Map(
    orders.flatMap((order) => {
      const highest = members.findIndex((entries) => entries.some((entry) => order.includes(entry))) + 1;
      return order.map((entry) => [entry, highest] as const);
    }),
  );
}

/** `orders` has the qualifying order of each class. On the grid of a final, each class stands together. */
export function finalsOf(field: MeetingClass, plan: Plan, orders: number[][], proceedings: Proceedings): Finals {
  const order = orders.flat();
  const sizes = sizesOf(field, plan, order.length);
  const started = startedFinals(field, proceedings);
  const asRun = Array.from({ length: Math.max(sizes.length, started.length) }, (_, index) => started[index]);
  const members = membersOfFinals(field, order, sizes, asRun);
  const ladder = new Ladder(field, plan, proceedings, highestFinals(orders, members));
  const lowestFirst = [...members.entries()]
    .toReversed()
    .map(([index, own]) => ladder.add(index + 1, own, asRun[index]));
  return { all: lowestFirst.toReversed(), outdated: outdatedFinals(field, order, asRun) };
}
