import type { Decisions } from '../recording/meeting';
import type { MeetingRace } from './meeting-race';

/** The search for a round's best order gives up after this many steps, and takes the best so far. */
const MAX_STEPS = 2000;

/** How many drivers would race back to back if the second race followed the first. */
export type Clash = (before: MeetingRace, race: MeetingRace) => number;

const finalOf = ({ label }: MeetingRace): number => (label.stage === 'final' ? label.final : 0);
const hasRisers = ({ risers = [], openPlaces = 0 }: MeetingRace): number => Number(risers.length + openPlaces > 0);

/** Lower finals go before higher ones, so that the A finals end the night. One that drivers rise into comes last. */
function naturalOrder(a: MeetingRace, b: MeetingRace): number {
  return a.stage - b.stage || finalOf(b) - finalOf(a) || hasRisers(a) - hasRisers(b);
}

/** A class runs its rounds in turn, and its finals from the lowest up, whoever drives in them. */
function mayBeNext(race: MeetingRace, rest: MeetingRace[]): boolean {
  const first = rest.find(({ classId }) => classId === race.classId);
  return first === race || (race.label.stage === 'round' && first?.stage === race.stage);
}

/** Orders the races of one round so that as few drivers as possible race back to back, and otherwise as they come. */
function withFewestClashes(
  races: MeetingRace[],
  before: MeetingRace | undefined,
  following: MeetingRace[],
  clash: Clash,
): MeetingRace[] {
  let best = { order: races, clashes: Infinity };
  let steps = 0;

  const extend = (order: MeetingRace[], rest: MeetingRace[], clashes: number): void => {
    const last = order.at(-1) ?? before;
    const costOf = (race: MeetingRace): number => (last ? clash(last, race) : 0);
    if (rest.length === 0) {
      const total = clashes + (following.length > 0 ? Math.min(...following.map(costOf)) : 0);
      if (total < best.clashes) best = { order, clashes: total };
      return;
    }
    const choices = rest.filter((race) => mayBeNext(race, rest)).map((race) => ({ race, cost: costOf(race) }));
    for (const { race, cost } of choices.sort((a, b) => a.cost - b.cost)) {
      if (clashes + cost >= best.clashes || (steps > MAX_STEPS && best.clashes < Infinity)) return;
      steps++;
      extend(
        [...order, race],
        rest.filter((each) => each !== race),
        clashes + cost,
      );
    }
  };
  extend([], races, 0);
  return best.order;
}

function suggestedOrder(
  waiting: MeetingRace[],
  last: MeetingRace | undefined,
  reruns: Set<string>,
  clash: Clash,
): MeetingRace[] {
  const sorted = waiting.toSorted(naturalOrder);
  const stages = [...new Set(sorted.map(({ stage }) => stage))].map((each) =>
    sorted.filter(({ stage }) => stage === each),
  );
  // If reruns are all that is left of a round, the other classes need not wait for them.
  const [first = [], second] = stages;
  if (second && first.every(({ key }) => reruns.has(key))) stages.splice(0, 2, [...first, ...second]);
  const order: MeetingRace[] = [];
  for (const [index, races] of stages.entries())
    order.push(...withFewestClashes(races, order.at(-1) ?? last, stages[index + 1] ?? [], clash));
  return order;
}

/** A race that has come up since the order was set goes in before the next round, or later if its drivers need the rest. */
function insert(race: MeetingRace, order: MeetingRace[], last: MeetingRace | undefined, clash: Clash): void {
  const isOwn = (other: MeetingRace): boolean => other.classId === race.classId;
  const firstWhere = (test: (other: MeetingRace) => boolean): number =>
    [...order, undefined].findIndex((other) => !other || test(other));
  const afterOwn = order.findLastIndex((other) => isOwn(other) && other.stage < race.stage) + 1;
  const from = Math.max(
    afterOwn,
    firstWhere(({ stage }) => stage > race.stage),
  );
  const until = Math.max(
    from,
    firstWhere((other) => isOwn(other) && other.stage > race.stage),
  );
  const costAt = (index: number): number => {
    const before = order[index - 1] ?? last;
    const after = order[index];
    return (before ? clash(before, race) : 0) + (after ? clash(race, after) : 0);
  };
  const places = Array.from({ length: until - from + 1 }, (_, offset) => from + offset);
  order.splice(places.sort((a, b) => costAt(a) - costAt(b))[0] ?? from, 0, race);
}

/** Goes by the order that a marshal has set, if any. `last` is the race whose drivers have just driven. */
export function runningOrder(
  waiting: MeetingRace[],
  last: MeetingRace | undefined,
  { order: chosen, reruns }: Decisions,
  clash: Clash,
): MeetingRace[] {
  const order = chosen.flatMap((key) => waiting.find((race) => race.key === key) ?? []);
  if (order.length === 0) return suggestedOrder(waiting, last, reruns, clash);
  for (const race of waiting.filter((each) => !order.includes(each)).sort(naturalOrder))
    insert(race, order, last, clash);

  // Bump-ups that were planned since may need a class's finals in another order. Its races keep their turns.
  const inTurn = order.toSorted((a, b) => a.stage - b.stage);
  return order.flatMap(({ classId }) =>
    inTurn.splice(
      inTurn.findIndex((race) => race.classId === classId),
      1,
    ),
  );
}

/** While the next race has to wait, the first race of another class that need not goes before it. */
export function letOthersPass(order: MeetingRace[], hasToWait: (race: MeetingRace) => boolean): MeetingRace[] {
  const isFirstOfClass = (race: MeetingRace): boolean => order.find(({ classId }) => classId === race.classId) === race;
  const next = order.find((race) => isFirstOfClass(race) && !hasToWait(race));
  return next ? [next, ...order.filter((race) => race !== next)] : order;
}
