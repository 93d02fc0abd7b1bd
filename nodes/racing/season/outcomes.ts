import { whoOf } from '../../club/standings/lap';
import type { Who } from '../../contract/laps';
import { foldName } from '../../contract/names';
import type { SeasonRound } from '../../contract/season';
import type { MeetingPlaces } from '../meeting/results/archive';
import type { Names } from '../names';
import type { Round } from './rounds';
import type { HandScore } from './season';
import type { ClassOutcomes, Outcome } from './table';

/** Points set by hand, with whose they are today. */
export interface StandingScore extends HandScore {
  person: string;
  /** Its own edit, and those that it stands in front of. */
  edits: number[];
}

/** A class of a season before it is added up. `people` says who each driver's key is. */
export interface GatheredClass extends ClassOutcomes {
  name: string;
  people: Map<string, Who>;
}

/** Two drivers may have become one since they got points in a round. Then a kept score stands, or else the better. */
export function standingScores(scores: HandScore[], names: Names): StandingScore[] {
  const standing = new Map<string, StandingScore>();
  const classKeys = new Map(
    [...new Set(scores.map((score) => score.class))].map((name) => [name, foldName(names.className(name))]),
  );
  for (const score of scores) {
    const { round, who, session, edit } = score;
    const person = names.personOf(who, session);
    const key = [round, classKeys.get(score.class), person].join('\n');
    const other = standing.get(key);
    const isOtherBetter = other && (other.isKept === score.isKept ? other.points > score.points : other.isKept);
    standing.set(key, { ...(isOtherBetter ? other : score), person, edits: [...(other?.edits ?? []), edit] });
  }
  return [...standing.values()];
}

/** Gathers what each round has given each driver, class by class. A driver goes by the car of their latest meeting. */
export function gather(
  rounds: Round[],
  places: Map<number, MeetingPlaces>,
  scores: StandingScore[],
  names: Names,
): GatheredClass[] {
  const classes = new Map<string, GatheredClass>();
  const bySpelling = new Map<string, GatheredClass>();
  const isRunByTimer = rounds.map(({ meeting }) => meeting !== null);
  const classCalled = (spelling: string): GatheredClass => {
    const name = bySpelling.get(spelling)?.name ?? names.className(spelling);
    const own = classes.get(foldName(name)) ?? { name, people: new Map(), drivers: new Map(), isRunByTimer };
    classes.set(foldName(name), own);
    bySpelling.set(spelling, own);
    return own;
  };
  const outcomesOf = ({ drivers }: GatheredClass, person: string): (Outcome | undefined)[] => {
    const outcomes = drivers.get(person) ?? [];
    drivers.set(person, outcomes);
    return outcomes;
  };

  for (const [index, { meeting }] of rounds.entries()) {
    for (const { name, rows } of places.get(meeting ?? 0)?.classes ?? []) {
      const own = classCalled(name);
      for (const { person, who, place, qualified } of rows) {
        const outcomes = outcomesOf(own, person);
        const other = outcomes[index];
        own.people.set(person, who);
        // Two classes of one meeting may have been given one name since, and then the better place counts.
        const isBetter = place !== null && !(other && 'qualified' in other && other.place <= place);
        if (isBetter) outcomes[index] = { place, qualified };
      }
    }
  }

  const indexes = new Map(rounds.map(({ key }, index) => [key, index]));
  for (const { round, person, who, session, class: name, points, isKept } of scores) {
    const index = indexes.get(round);
    if (index === undefined) continue;
    const own = classCalled(name);
    const outcomes = outcomesOf(own, person);
    // A bonus leaves a driver their win, and an exclusion does not.
    const place = points > 0 && !isKept ? outcomes[index]?.place : undefined;
    outcomes[index] = { points, isKept, place };
    if (!own.people.has(person))
      own.people.set(person, { ...whoOf(names.identify(who, session)), class: own.name || null });
  }
  return [...classes.values()].filter(({ drivers }) => drivers.size > 0);
}

export function describeRound({ meeting }: Round, index: number, places: Map<number, MeetingPlaces>): SeasonRound {
  const ifUnread = meeting === null ? 'final' : 'provisional';
  const { name = '', local = null, state = ifUnread } = places.get(meeting ?? 0) ?? {};
  return { round: index + 1, meeting, name, local, state };
}
