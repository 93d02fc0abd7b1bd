import { type MeetingRace, stageOf } from './meeting-race';

/** The search for a round's best order gives up after this many steps, and takes the best so far. */
const MAX_STEPS = 2000;

/** Whether two races have a driver in common. */
export type Clash = (a: MeetingRace, b: MeetingRace) => boolean;

/** Lower finals go before higher ones, so that the A finals end the night. */
function naturalOrder(a: MeetingRace, b: MeetingRace): number {
  const finalOf = ({ label }: MeetingRace): number => (label.stage === 'final' ? label.final : 0);
  return stageOf(a) - stageOf(b) || finalOf(b) - finalOf(a);
}

/** Orders the races of one round so that as few as possible follow one with the same driver, and otherwise as they come. */
function withFewestClashes(
  races: MeetingRace[],
  before: MeetingRace | undefined,
  following: MeetingRace[],
  clash: Clash,
): MeetingRace[] {
  let best = { order: races, clashes: Infinity };
  let steps = 0;
  // The finals of one class are run from the lowest up, whoever drives in them.
  const mayBeNext = (race: MeetingRace, rest: MeetingRace[]): boolean =>
    race.label.stage === 'round' || rest.find(({ classId }) => classId === race.classId) === race;

  const extend = (order: MeetingRace[], rest: MeetingRace[], clashes: number): void => {
    const last = order.at(-1) ?? before;
    if (rest.length === 0) {
      const leavesNoChoice = last !== undefined && following.length > 0 && following.every((race) => clash(last, race));
      const total = clashes + Number(leavesNoChoice);
      if (total < best.clashes) best = { order, clashes: total };
      return;
    }
    for (const cost of [0, 1]) {
      for (const race of rest) {
        if (clashes + cost >= best.clashes || (steps > MAX_STEPS && best.clashes < Infinity)) return;
        if (Number(last !== undefined && clash(last, race)) !== cost || !mayBeNext(race, rest)) continue;
        steps++;
        extend(
          [...order, race],
          rest.filter((each) => each !== race),
          clashes + cost,
        );
      }
    }
  };
  extend([], races, 0);
  return best.order;
}

function suggestedOrder(waiting: MeetingRace[], last: MeetingRace | undefined, clash: Clash): MeetingRace[] {
  const sorted = waiting.toSorted(naturalOrder);
  const stages = [...new Set(sorted.map(stageOf))].map((stage) => sorted.filter((race) => stageOf(race) === stage));
  const order: MeetingRace[] = [];
  for (const [index, races] of stages.entries())
    order.push(...withFewestClashes(races, order.at(-1) ?? last, stages[index + 1] ?? [], clash));
  return order;
}

/** `chosen` is the order that a marshal has set. A race that has come up since goes in before the next round. */
export function runningOrder(
  waiting: MeetingRace[],
  last: MeetingRace | undefined,
  chosen: string[],
  clash: Clash,
): MeetingRace[] {
  const order = chosen.flatMap((key) => waiting.find((race) => race.key === key) ?? []);
  if (order.length === 0) return suggestedOrder(waiting, last, clash);
  for (const race of waiting.filter((each) => !order.includes(each)).sort(naturalOrder)) {
    const index = order.findIndex((other) => stageOf(other) > stageOf(race));
    const afterOwn =
      order.findLastIndex((other) => other.classId === race.classId && stageOf(other) < stageOf(race)) + 1;
    order.splice(index < 0 ? order.length : Math.max(index, afterOwn), 0, race);
  }
  return order;
}
