import type { Plan } from '../../../contract/meeting';
import type { MeetingClass } from '../recording/meeting';
import { type Finals, finalsOf, startedFinals } from './finals';
import { bySeed } from './heats';
import type { MeetingRace, Proceedings } from './meeting-race';
import { NO_OVERALL, type Overall, overallOf } from './overall';
import { qualifyingOf } from './qualifying';
import { type Ranked, type Round, rankQualifying } from './scoring';

export interface ClassProgramme {
  own: MeetingClass;
  /** The class whose races it runs in, with the entries of all that share them. Heats and finals are decided for that one. */
  field: MeetingClass;
  races: MeetingRace[];
  /** The rounds of qualifying that have begun. */
  rounds: Round[];
  finals: Finals | undefined;
  ranking: Ranked[];
  overall: Overall;
}

export function unplanned(own: MeetingClass): ClassProgramme {
  return { own, field: own, races: [], rounds: [], finals: undefined, ranking: [], overall: NO_OVERALL };
}

/** A driver who goes home once the finals have begun takes nothing back that they have won. */
function rankedEntries(own: MeetingClass, field: MeetingClass, proceedings: Proceedings): number[] {
  const finalists = proceedings.scoring.keepsWithdrawnFinalists
    ? startedFinals(field, proceedings).flatMap((each) => each ?? [])
    : [];
  const staying = new Set(finalists.length > 0 ? [...finalists, ...(field.qualified ?? [])] : []);
  const entries = [...own.entries.values()].filter(({ id, isWithdrawn }) => !isWithdrawn || staying.has(id));
  return entries.sort(bySeed).map(({ id }) => id);
}

/** Works out the races of classes that share them, and each one's rankings. The first class is the one that has the plan. */
export function programmesOf(
  classes: [MeetingClass, ...MeetingClass[]],
  plan: Plan,
  proceedings: Proceedings,
  isEnded: boolean,
): ClassProgramme[] {
  const [host, ...guests] = classes;
  const field = { ...host, entries: new Map(classes.flatMap(({ entries }) => [...entries])) };
  const { races: heats, rounds } = qualifyingOf(field, plan, proceedings);
  const rankings = classes.map((own) => rankQualifying(rankedEntries(own, field, proceedings), rounds, plan));
  const finals = finalsOf(
    field,
    plan,
    rankings.map((ranking) => ranking.map(({ entry }) => entry)),
    proceedings,
  );

  const shared = guests.length > 0 ? { with: guests.map(({ name }) => name) } : {};
  const races = [...heats, ...finals.all.flatMap((final) => final.races)];
  for (const race of races) race.label = { ...race.label, ...shared };
  const endsUnrun = isEnded && proceedings.scoring.ranksUnrunFinals && races.some(({ state }) => state === 'finished');
  const isQualifying = !endsUnrun && heats.some(({ state }) => state === 'waiting' || state === 'running');
  const hasRunAFinal = finals.all.some(({ legs }) => legs.length > 0);
  return classes.map((own, index) => ({
    own: { ...own, plan, rounds: host.rounds },
    field,
    races,
    rounds,
    finals,
    ranking: rounds.length > 0 ? (rankings[index] ?? []) : [],
    overall: isQualifying && !hasRunAFinal ? NO_OVERALL : overallOf(own, plan, finals.all, endsUnrun),
  }));
}
