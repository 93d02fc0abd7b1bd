import type { RoundScore, SeasonPlan, SeasonStanding } from '../../contract/season';

// Adds up one class of a season. docs/seasons.md gives the rules.

/** How a driver came out of one round: by a meeting's places, or by hand, perhaps with the place that they drove to. */
export type Outcome = { place: number; qualified: number | null } | { points: number; isKept: boolean; place?: number };

/** One class: for each driver's key, the outcome of each round. `isRunByTimer` says for each round whether it has a meeting. */
export interface ClassOutcomes {
  drivers: Map<string, (Outcome | undefined)[]>;
  isRunByTimer: boolean[];
}

export type TableRow = SeasonStanding & { person: string };

/** Halves of points must add up exactly. */
const exact = (points: number): number => Math.round(points * 1000) / 1000;

function pointsFor({ points, qualifying }: SeasonPlan, place: number, qualified: number | null): number {
  const forPlace = points[place - 1] ?? Math.max(0, (points.at(-1) ?? 0) - (place - points.length));
  return exact(forPlace + (qualifying[(qualified ?? 0) - 1] ?? 0));
}

/** In a round that was timed elsewhere, the points tell the places. */
function placesByPoints({ drivers }: ClassOutcomes, round: number): Map<number, number> {
  const all = [...drivers.values()].flatMap((outcomes) => {
    const outcome = outcomes[round];
    return outcome && 'points' in outcome && outcome.points > 0 ? outcome.points : [];
  });
  const places = new Map<number, number>();
  for (const [index, points] of all.sort((a, b) => b - a).entries())
    if (!places.has(points)) places.set(points, index + 1);
  return places;
}

function scoreOf(plan: SeasonPlan, outcome: Outcome | undefined, places: Map<number, number> | undefined): RoundScore {
  if (!outcome) return { points: 0, counts: false };
  if ('qualified' in outcome)
    return { points: pointsFor(plan, outcome.place, outcome.qualified), counts: false, place: outcome.place };
  const place = outcome.place ?? places?.get(outcome.points);
  return {
    points: outcome.points,
    counts: false,
    ...(place && { place }),
    isByHand: true,
    ...(outcome.isKept && { isKept: true }),
  };
}

/** Kept rounds count first, and then the best. Of two equal ones the earlier counts. */
function markCounted(rounds: RoundScore[], count: number | null): void {
  const inOrder = rounds.toSorted(
    (a, b) => Number(b.isKept ?? false) - Number(a.isKept ?? false) || b.points - a.points,
  );
  for (const [index, round] of inOrder.entries()) round.counts = round.isKept ?? index < (count ?? Infinity);
}

/** The best place of which two drivers have a different number. It is positive if the first has more, and 0 if there is none. */
function decidingPlace(a: RoundScore[], b: RoundScore[]): number {
  const [ofA, ofB] = [a, b].map((rounds) => rounds.map(({ place }) => place ?? Infinity).sort((x, y) => x - y || 0));
  const index = ofA?.findIndex((place, at) => place !== ofB?.[at]) ?? -1;
  const own = ofA?.[index] ?? 0;
  const other = ofB?.[index] ?? 0;
  return own < other ? own : -other;
}

export function tableOf(plan: SeasonPlan, outcomes: ClassOutcomes): TableRow[] {
  const placesByRound = outcomes.isRunByTimer.map((isRun, round) =>
    isRun ? undefined : placesByPoints(outcomes, round),
  );
  const rows = [...outcomes.drivers].map(([person, own]): TableRow => {
    const rounds = placesByRound.map((places, round) => scoreOf(plan, own[round], places));
    markCounted(rounds, plan.count);
    const points = exact(rounds.reduce((sum, round) => sum + (round.counts ? round.points : 0), 0));
    return { person, place: 0, points, wins: rounds.filter(({ place }) => place === 1).length, rounds, tie: null };
  });

  const decides = (a: TableRow, b: TableRow): number => (plan.ties === 'wins' ? decidingPlace(a.rounds, b.rounds) : 0);
  rows.sort((a, b) => b.points - a.points || -decides(a, b));
  for (const [index, row] of rows.entries()) {
    const ahead = rows[index - 1];
    row.place = index + 1;
    if (ahead?.points !== row.points) continue;
    row.tie = decides(ahead, row) || 'shared';
    if (row.tie === 'shared') row.place = ahead.place;
    if (row.tie === 'shared' || ahead.tie === null) ahead.tie = row.tie;
  }
  return rows;
}
