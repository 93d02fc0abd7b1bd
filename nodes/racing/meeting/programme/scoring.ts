import type { Plan, Run, ScoredRun, Standing, TieBreak } from '../../../contract/meeting';

// Ranks the drivers of a class from their runs. docs/meetings.md gives the rules, and where each comes from.

/** The runs of one round, or of one leg of a final, by the number of the entry. */
export type Runs = ReadonlyMap<number, Run>;

export interface Round {
  runs: Runs;
  /** Points are given only for a round in which all have had their turn. */
  isComplete: boolean;
}

export type Ranked = Standing & { entry: number };

type Row = Omit<Ranked, 'place' | 'tieBreak'>;
type Compare = (a: Row, b: Row) => number;

export const hasLaps = (run: Run | null | undefined): run is Run => Boolean(run && run.laps > 0 && !run.disqualified);

/** More laps go first, then less time. Runs with no lap are all alike. */
export function compareRuns(a: Run | null | undefined, b: Run | null | undefined): number {
  if (!hasLaps(a) || !hasLaps(b)) return Number(hasLaps(b)) - Number(hasLaps(a));
  return b.laps - a.laps || a.totalMs - b.totalMs;
}

const bestLapOf = (run: Run | null | undefined): number => (hasLaps(run) && run.bestMs) || Number.MAX_SAFE_INTEGER;
export const compareBestLaps: typeof compareRuns = (a, b) => bestLapOf(a) - bestLapOf(b);

/** Gives each driver's place among the runs. Those with no lap share the place after the last car with one. */
function placesIn(runs: Runs): (entry: number) => number {
  const withLaps = [...runs].filter(([, run]) => hasLaps(run)).sort(([, a], [, b]) => compareRuns(a, b));
  const places = new Map<number, number>();
  let place = 0;
  for (const [index, [entry, run]] of withLaps.entries()) {
    if (index === 0 || compareRuns(withLaps[index - 1]?.[1], run) !== 0) place = index + 1;
    places.set(entry, place);
  }
  return (entry) => places.get(entry) ?? withLaps.length + 1;
}

/** Compares two lists item by item, each in the order of merit. */
function compareLists<T>(a: T[], b: T[], compare: (a: T, b: T) => number): number {
  const others = b.toSorted(compare);
  for (const [index, item] of a.toSorted(compare).entries()) {
    const difference = compare(item, others[index] as T);
    if (difference !== 0) return difference;
  }
  return 0;
}

const counted = ({ runs }: Row): ScoredRun[] => runs.filter(({ counts }) => counts);
const dropped = ({ runs }: Row): ScoredRun[] => runs.filter(({ counts, points }) => !counts && points !== null);
const byPoints = (a: ScoredRun, b: ScoredRun): number => (a.points ?? 0) - (b.points ?? 0);
const byRun = (a: ScoredRun, b: ScoredRun): number => compareRuns(a.run, b.run);
const byLap = (a: ScoredRun, b: ScoredRun): number => compareBestLaps(a.run, b.run);

const TIE_BREAKS: Record<TieBreak, Compare> = {
  points: (a, b) => compareLists(counted(a), counted(b), byPoints),
  dropped: (a, b) => compareLists(dropped(a), dropped(b), byPoints),
  run: (a, b) => compareLists(counted(a), counted(b), byRun),
  lap: (a, b) => compareLists(a.runs, b.runs, byLap),
};

/** Sorts rows and gives them places. Drivers who are equal in everything share a place, and keep the order they came in. */
function placed(rows: Row[], compare: Compare, tieBreaks: [TieBreak, Compare][]): Ranked[] {
  const deciding = (a: Row, b: Row): [TieBreak, Compare] | undefined => tieBreaks.find(([, each]) => each(a, b) !== 0);
  const sorted = rows.toSorted((a, b) => compare(a, b) || (deciding(a, b)?.[1](a, b) ?? 0));
  const ranked: Ranked[] = [];
  for (const row of sorted) {
    const ahead = ranked.at(-1);
    const isTied = ahead !== undefined && compare(ahead, row) === 0;
    const tieBreak = isTied ? (deciding(ahead, row)?.[0] ?? null) : null;
    if (ahead && tieBreak) ahead.tieBreak ??= tieBreak;
    ranked.push({ ...row, place: isTied && !tieBreak ? ahead.place : ranked.length + 1, tieBreak });
  }
  return ranked;
}

/** Sums each driver's best `count` scores. Of equal scores, the one with the faster run counts. */
function rankByPoints(
  entries: number[],
  rounds: Round[],
  count: number,
  pointsFor: (place: number) => number,
  tieBreaks: TieBreak[],
): Ranked[] {
  const places = rounds.map(({ runs, isComplete }) => (isComplete ? placesIn(runs) : undefined));
  const rows = entries.map((entry): Row => {
    const runs = rounds.map((round, index): ScoredRun => {
      const place = places[index]?.(entry);
      return {
        run: round.runs.get(entry) ?? null,
        points: place === undefined ? null : pointsFor(place),
        counts: false,
      };
    });
    const best = runs
      .filter(({ points }) => points !== null)
      .sort((a, b) => byPoints(a, b) || byRun(a, b))
      .slice(0, count);
    for (const run of best) run.counts = true;
    return { entry, runs, points: best.length > 0 ? best.reduce((sum, { points }) => sum + (points ?? 0), 0) : null };
  });
  return placed(
    rows,
    (a, b) => (a.points ?? 0) - (b.points ?? 0),
    tieBreaks.map((name) => [name, TIE_BREAKS[name]]),
  );
}

/** Ranks by each driver's best run or lap. A tie goes to the next best. */
function rankByBest(entries: number[], rounds: Round[], by: 'run' | 'lap'): Ranked[] {
  const compare = by === 'run' ? byRun : byLap;
  const rows = entries.map((entry): Row => {
    const runs = rounds.map((round): ScoredRun => ({
      run: round.runs.get(entry) ?? null,
      points: null,
      counts: false,
    }));
    const [best] = runs.toSorted(compare);
    if (best) best.counts = true;
    return { entry, runs, points: null };
  });
  const nextBest: Compare = (a, b) => compareLists(a.runs, b.runs, compare);
  return placed(rows, (a, b) => compareLists(counted(a), counted(b), compare), [[by, nextBest]]);
}

/** `entries` come in the order of their seeding, which stands until there are runs. */
export function rankQualifying(
  entries: number[],
  rounds: Round[],
  { rank, count }: Pick<Plan, 'rank' | 'count'>,
): Ranked[] {
  const complete = rounds.filter(({ isComplete }) => isComplete).length;
  if (rank !== 'points' || complete === 0) return rankByBest(entries, rounds, rank === 'lap' ? 'lap' : 'run');
  // A driver who has withdrawn takes no points from the others.
  const present = new Set(entries);
  const amongPresent = rounds.map((round) => ({
    ...round,
    runs: new Map([...round.runs].filter(([entry]) => present.has(entry))),
  }));
  const tieBreaks: TieBreak[] = Math.min(count, complete) === 1 ? ['dropped', 'run'] : ['points', 'run'];
  return rankByPoints(entries, amongPresent, count, (place) => (place === 1 ? 0 : place), tieBreaks);
}

/** Ranks the drivers of one final by its legs. */
export function rankFinal(
  entries: number[],
  legs: Runs[],
  { legCount, reverse }: Pick<Plan, 'legCount' | 'reverse'>,
): Ranked[] {
  const rounds = legs.map((runs) => ({ runs, isComplete: true }));
  return rankByPoints(entries, rounds, legCount, (place) => place, reverse ? ['lap'] : ['points', 'run']);
}
