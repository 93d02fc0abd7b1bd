import { countBelow } from '../../../base/sorted';
import { Race } from '../recording/race';
import { type Distance, drivenMsOf, type Score } from './scoring';

/** Cars with a place come first, then the disqualified, and last those that never crossed. */
function groupOf({ hasStarted, disqualified }: Score): number {
  if (!hasStarted) return 2;
  return disqualified ? 1 : 0;
}

/** Each car of a staggered race has its own clock, so while they run only predictions compare. */
function goesByPredictions(race: Race): boolean {
  const isCountedBack = race.isUnderRedFlag && race.counting.redFlagsCount === 'back';
  return race.rules.start === 'staggered' && !race.isOver && !isCountedBack;
}

/** What a car is ranked by. */
export function measureOf(race: Race, score: Score): Distance {
  return (goesByPredictions(race) && score.predicted) || score;
}

/** A car that has yet to cross is not a lap down. It is measured against where the leader was when it last crossed. */
function measureOnTrack(score: Score, leader: Score, ahead: Score): void {
  const { endsMs, lineMs } = leader.car;
  const lapsTaken = leader.driven - leader.laps;
  const ownMs = score.totalMs - (leader.totalMs - drivenMsOf(leader));
  const isOverdue = score.predicted?.laps === score.laps && !score.finished;
  const leadersLaps = Math.min(leader.driven, countBelow(endsMs, ownMs)) - lapsTaken;
  if (!isOverdue) score.lapsDown = Math.max(0, score.lapsDown - 1, leadersLaps - score.laps);
  score.gapMs = Math.max(0, ownMs - (endsMs[score.laps + lapsTaken - 1] ?? lineMs));

  // That is a lap old, and the car is at least as far behind as the one before it.
  score.lapsDown = Math.max(score.lapsDown, ahead.lapsDown);
  if (score.lapsDown === ahead.lapsDown) score.gapMs = Math.max(score.gapMs, ahead.gapMs);
}

/** Sorts the cars by more laps and then less time, and gives them their places and gaps. Exact ties share the place. */
export function rank(race: Race, scores: Score[]): void {
  const isStaggered = race.rules.start === 'staggered';
  const measure = (score: Score): Distance => measureOf(race, score);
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
    score.gapIsPredicted = goesByPredictions(race) && !(score.finished && leader.finished);
    const isOnTrack = !race.isOver && !race.isUnderRedFlag && !isStaggered && !leader.byHand;
    if (isOnTrack && ahead && score.lapsDown > 0) measureOnTrack(score, leader, ahead);
  }
}
