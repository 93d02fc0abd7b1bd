import type { Plan, Run } from '../../../contract/meeting';
import { membersOfHeats, seeded, smallest } from './heats';
import type { MeetingClass } from '../recording/meeting';
import { heatKey, type MeetingRace, Proceedings } from './meeting-race';
import { compareBestLaps, compareRuns, type Round, type Runs } from './scoring';

export interface Qualifying {
  races: MeetingRace[];
  /** These are the rounds that have begun. */
  rounds: Round[];
}

/** Works out the heats of a class, round by round, and the runs that they have given. */
class Rounds {
  constructor(
    private readonly own: MeetingClass,
    private readonly proceedings: Proceedings,
    private readonly compare: typeof compareRuns,
  ) {}

  /** The heat that each entry belongs to in a round, and how many heats that round has. */
  private homesIn(round: number): { homes: Map<number, number>; count: number } {
    const { own, proceedings } = this;
    const { heats } = own.earlierHeats?.find(({ untilRound }) => round <= untilRound) ?? own;
    const members = membersOfHeats({ ...own, heats });
    const homes = new Map(members.flatMap((heat, index) => heat.map((entry) => [entry, index + 1] as const)));
    const started = proceedings.highestStarted(new RegExp(`^c${own.id}-r${own.earlierHeats ? round : '\\d+'}-h(\\d+)`));
    return { homes, count: Math.max(members.length, started) };
  }

  /** Every entry has one place in a round: in the heat that it was run in, or else in one that is still to run. */
  heatsOf(round: number, isPast: boolean): { races: MeetingRace[]; runs: Runs; hasLeftOut: boolean } {
    const { own, proceedings } = this;
    const { homes, count } = this.homesIn(round);
    const races = Array.from({ length: count }, (_, index) => index + 1).map((heat): MeetingRace => {
      const key = heatKey(own.id, round, heat);
      const label = { class: own.name, stage: 'round', round, heat, of: count } as const;
      return {
        key,
        classId: own.id,
        label,
        stage: round,
        state: proceedings.stateOf(key),
        grid: [],
        run: proceedings.runOf(key),
      };
    });
    const { places, runs } = this.driven(races);
    for (const [entry, home] of homes) {
      const homeRace = races[home - 1];
      // A driver who missed their heat, and has been moved to a later one, gets their run there.
      const hasSecondChance =
        !isPast && places.get(entry)?.state === 'finished' && !runs.has(entry) && homeRace?.state === 'waiting';
      const isInRound = (own.entries.get(entry)?.fromRound ?? 1) <= round;
      if (homeRace && !homeRace.run && isInRound && (hasSecondChance || !places.has(entry)))
        places.set(entry, homeRace);
    }
    for (const [entry, race] of places) race.grid.push(entry);

    // Whoever belongs to a heat that went without them drives in another, if there is room.
    const waiting = races.filter(({ state, grid }) => state === 'waiting' && grid.length > 0).map(({ grid }) => grid);
    for (const entry of homes.keys()) {
      const grid =
        places.has(entry) || (own.entries.get(entry)?.fromRound ?? 1) > round ? undefined : smallest(waiting);
      if (grid && grid.length < (own.plan?.heat ?? 0)) grid.push(entry);
    }
    // The drivers of a skipped heat have had no turn, even if they have been moved to another heat since.
    const hadNoTurn = (entry: number): boolean =>
      !places.get(entry)?.run && (own.entries.get(entry)?.fromRound ?? 1) <= round;
    const hasLeftOut =
      proceedings.hasSkipped(new RegExp(`^c${own.id}-r${round}-`)) && [...homes.keys()].some(hadNoTurn);
    return { races: races.filter(({ run, grid }) => run ?? grid.length > 0), runs, hasLeftOut };
  }

  /** Who has had their turn in which heat, and with what result. */
  private driven(races: MeetingRace[]): { places: Map<number, MeetingRace>; runs: Map<number, Run> } {
    const places = new Map<number, MeetingRace>();
    const runs = new Map<number, Run>();
    const take = (entry: number, race: MeetingRace, run: Run | undefined): void => {
      if (run || race.state === 'running' || !places.has(entry)) places.set(entry, race);
      if (run) runs.set(entry, run);
    };
    const started = races.flatMap((race) => (race.run ? { race, run: race.run } : []));
    for (const { race, run } of started) {
      const listedRuns = this.proceedings.listedRuns(run);
      for (const entry of run.grid) {
        const own = listedRuns.get(entry);
        // Two entries that have become one may both have driven.
        if (!runs.has(entry) || (own && this.compare(own, runs.get(entry)) < 0)) take(entry, race, own);
      }
    }

    // A driver of the class may have come out for the wrong heat.
    for (const { race, run } of started)
      for (const [entry, own] of this.proceedings.unlistedRuns(run, [...this.own.entries.keys()]))
        if (!runs.has(entry)) take(entry, race, own);
    return { places, runs };
  }
}

export function qualifyingOf(own: MeetingClass, plan: Plan, proceedings: Proceedings): Qualifying {
  const lastBegun = proceedings.highestStarted(new RegExp(`^c${own.id}-r(\\d+)`));
  const haveFinalsBegun = proceedings.highestStarted(new RegExp(`^c${own.id}-f(\\d+)`)) > 0;
  const compare = plan.rank === 'lap' ? compareBestLaps : compareRuns;
  const heats = new Rounds(own, proceedings, compare);
  const seeds = new Map(seeded(own.entries.values()).map(({ id }, index) => [id, index]));
  const bestRuns = new Map<number, Run>();
  const qualifying: Qualifying = { races: [], rounds: [] };

  for (let round = 1; round <= Math.max(lastBegun, own.rounds ?? plan.rounds); round++) {
    const { races, runs, hasLeftOut } = heats.heatsOf(round, round < lastBegun || haveFinalsBegun);
    // Heats start in the order of the best run so far.
    const byBestRun = (a: number, b: number): number =>
      compare(bestRuns.get(a), bestRuns.get(b)) || (seeds.get(a) ?? 0) - (seeds.get(b) ?? 0);
    for (const race of races) if (!race.run) race.grid = proceedings.withSlotMoves(race.key, race.grid.sort(byBestRun));
    for (const [entry, run] of runs) if (compare(run, bestRuns.get(entry)) < 0) bestRuns.set(entry, run);

    // Points for a round in which some had no turn would be unfair.
    const { scoresSkippedHeats } = proceedings.scoring;
    const isOver = races.every(({ state }) => state === 'finished' || (state === 'skipped' && scoresSkippedHeats));
    const isCut = scoresSkippedHeats ? round === own.cutRound : hasLeftOut;
    qualifying.races.push(...races);
    if (round <= lastBegun) qualifying.rounds.push({ runs, isComplete: isOver && runs.size > 0 && !isCut });
  }
  return qualifying;
}
