import { remembered } from '../../../base/remembered';
import { Problem } from '../../../base/texts';
import type { Run } from '../../../contract/meeting';
import { amendLaps } from '../correcting/lap-corrections';
import { Counter, type Scoreboard } from '../counting/counter';
import { measureOf } from '../counting/ranking';
import { runOf, type Score } from '../counting/scoring';
import type { Amendment } from '../recording/amendments';
import type { Race } from '../recording/race';
import type { Finding, LapAnswer } from './finding';

// Tries a car's answers out, to see whether they matter. Judging each lap alone would miss those that matter together.

/** A car with more laps than this is counted again only if a quick estimate has found no place to move. */
const MANY_LAPS = 200;

export interface Weight {
  movesAPlace: boolean;
  /** The runs that its answers would give the car. They are known only while the race stands still. */
  runs: Run[];
  /** Whether they would change the order of the race's best laps. */
  movesABestLap: boolean;
}

const MOVES: Weight = { movesAPlace: true, runs: [], movesABestLap: false };
const STAYS: Weight = { ...MOVES, movesAPlace: false };

/** Counting again gives the same until a car has another lap, or the race another correction or flag. */
const known = remembered<Race, Map<string, Weight>>();
const ofBoard = remembered<Scoreboard, Map<string, Weight>>();

function stateOf({ amendments, redFlags, stopUs, isOver }: Race, { scores }: Scoreboard): string {
  const cars = scores.map(({ transponder, car, totalMs, bestMs }) => [transponder, car.endsUs.length, totalMs, bestMs]);
  return JSON.stringify([amendments.map(({ number }) => number), redFlags, stopUs, isOver, cars]);
}

/** About how many laps an answer would give a car, or take from it. */
function lapsOf({ rules }: Race, answer: LapAnswer, { count = 0, kind }: Finding): number {
  switch (answer.action) {
    case 'add':
      return (answer.parts ?? 2) - 1;
    case 'cross':
      return answer.parts ?? 1;
    case 'first':
      return kind === 'late-first' ? answer.laps - count : answer.laps;
    case 'remove':
      // A car whose own clock starts later gains time.
      return answer.lap === 0 && rules.start === 'staggered' ? 1 : -1;
  }
}

/** Whether so many laps more, or fewer, would take a car past another as they stand. */
function wouldPass(race: Race, score: Score, { scores }: Scoreboard, laps: number): boolean {
  const index = scores.indexOf(score);
  const neighbour = scores[laps > 0 ? index - 1 : index + 1];
  if (laps === 0 || !neighbour || neighbour.place === null) return false;
  const own = measureOf(race, score);
  const other = measureOf(race, neighbour);
  const lead = own.laps + laps - other.laps || other.totalMs - own.totalMs;
  return laps > 0 ? lead >= 0 : lead <= 0;
}

export function amendmentsFor(race: Race, board: Scoreboard, score: Score, answers: LapAnswer[]): Amendment[] {
  return answers.flatMap((answer, index) => {
    try {
      const amendment = amendLaps(race, board, score, answer);
      return amendment ? { ...amendment, number: race.lastAmendment + 1 + index } : [];
    } catch (error) {
      // A marshal could not give this answer either.
      if (error instanceof Problem) return [];
      throw error;
    }
  });
}

const placesIn = ({ scores }: Scoreboard): string => scores.map((each) => `${each.transponder} ${each.place}`).join();

function bestLapOrderIn({ scores }: Scoreboard): string {
  const bestMs = (score: Score): number => runOf(score).bestMs ?? Number.MAX_SAFE_INTEGER;
  const sorted = scores.toSorted((a, b) => bestMs(a) - bestMs(b) || (a.transponder < b.transponder ? -1 : 1));
  return sorted.map(({ transponder }) => transponder).join();
}

function byCountingAgain(race: Race, board: Scoreboard, score: Score, choices: LapAnswer[][]): Weight {
  const trials = choices.map((answers) => {
    const trial = race.withAmendments(amendmentsFor(race, board, score, answers));
    return new Counter(trial, board.parks).scoreboard(board.nowUs);
  });
  const own = trials.flatMap(({ scores }) => scores.find((each) => each.transponder === score.transponder) ?? []);
  return {
    movesAPlace: trials.some((trial) => placesIn(trial) !== placesIn(board)),
    runs: own.map(runOf),
    movesABestLap: trials.some((trial) => bestLapOrderIn(trial) !== bestLapOrderIn(board)),
  };
}

/** Tries all of a car's missed crossings together, and all its false ones. */
export function weigh(race: Race, board: Scoreboard, score: Score, findings: (Finding & { id: string })[]): Weight {
  if (findings.some(({ isUrgent }) => isUrgent)) return MOVES;
  const choices = (['ifMissed', 'ifFalse'] as const).map((side) => ({
    answers: findings.flatMap((finding) => finding[side] ?? []),
    laps: findings.reduce((sum, finding) => sum + (finding[side] ? lapsOf(race, finding[side], finding) : 0), 0),
  }));
  const standsStill = race.isOver || race.isUnderRedFlag || board.allFinished;
  const isEstimated = !standsStill || score.driven > MANY_LAPS;
  if (isEstimated && choices.some(({ laps }) => wouldPass(race, score, board, laps))) return MOVES;
  if (!standsStill) return STAYS;

  const weights = ofBoard(board, '', () => known(race, stateOf(race, board), () => new Map()));
  const key = findings.map(({ id }) => id).join();
  const possible = choices.map(({ answers }) => answers).filter(({ length }) => length > 0);
  const weight = weights.get(key) ?? byCountingAgain(race, board, score, possible);
  weights.set(key, weight);
  return weight;
}
