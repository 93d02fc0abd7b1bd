import { countBelow } from '../../../base/sorted';
import { Race } from '../recording/race';
import type { Score } from './scoring';

type Distance = Pick<Score, 'laps' | 'totalMs'>;

/** Cars with a place come first, then the disqualified, and last those that never crossed. */
function groupOf({ hasStarted, disqualified }: Score): number {
  if (!hasStarted) return 2;
  return disqualified ? 1 : 0;
}

/** A car that has yet to cross is not a lap down. It is measured against where the leader was when it last crossed. */
function measureOnTrack(score: Score, leader: Score): void {
  const { endsMs, lineMs } = leader.car;
  const isOverdue = score.predicted?.laps === score.laps && !score.finished;
  const leadersLaps = Math.min(leader.driven, countBelow(endsMs, score.totalMs));
  if (!isOverdue) score.lapsDown = Math.max(0, score.lapsDown - 1, leadersLaps - score.driven);
  score.gapMs = Math.max(0, score.totalMs - (endsMs[score.driven - 1] ?? lineMs));
}

/** Sorts the cars by more laps and then less time, and gives them their places and gaps. Exact ties share the place. */
export function rank(race: Race, scores: Score[]): void {
  const isStaggered = race.rules.start === 'staggered';
  const measure = (score: Score): Distance => (isStaggered && score.predicted) || score;
  const compare = (a: Score, b: Score): number =>
    groupOf(a) - groupOf(b) || measure(b).laps - measure(a).laps || measure(a).totalMs - measure(b).totalMs;
  const breakTie = (a: Score, b: Score): number =>
    (a.hasStarted ? a.car.firstUs - b.car.firstUs : (a.gridSlot ?? 0) - (b.gridSlot ?? 0)) ||
    (a.transponder < b.transponder ? -1 : 1);
  scores.sort((a, b) => compare(a, b) || breakTie(a, b));

  const [leader] = scores;
  for (const [index, score] of scores.entries()) {
    if (!leader || groupOf(score) > 0) break;
    const ahead = scores[index - 1];
    score.place = ahead && compare(ahead, score) === 0 ? ahead.place : index + 1;
    score.lapsDown = measure(leader).laps - measure(score).laps;
    score.gapMs = measure(score).totalMs - measure(leader).totalMs;
    score.gapIsPredicted = isStaggered && !race.isOver && !(score.finished && leader.finished);
    const isOnTrack = !race.isOver && !race.isUnderRedFlag && !isStaggered && !score.corrected && !leader.corrected;
    if (isOnTrack && score.lapsDown > 0) measureOnTrack(score, leader);
  }
}
