import type { RaceCorrection } from '../../../contract/commands';
import type { Scoreboard } from '../counting/counter';
import { raceClockMs } from '../counting/race-clock';
import type { Hole, Race } from '../recording/race';
import type { Finding } from './finding';

/** There is nothing to count back to until a car has driven a whole lap. */
export function canCountBackTo({ scores }: Scoreboard, timeUs: number): boolean {
  return scores.some(({ car }) => car.lapEndUs(car.isFromGrid(0) ? 1 : 0) <= timeUs);
}

/** Asks once about all of a race's holes. A further hole makes it a new question. */
export function holeQuestions(race: Race, board: Scoreboard, all: Hole[]): Finding[] {
  const isBeforeTheEnd = ({ fromUs }: Hole): boolean => fromUs === null || fromUs < race.countedBackUs;
  const holes = all.filter(isBeforeTheEnd);
  const [first] = holes;
  if (!first) return [];

  const { cause, fromUs } = first;
  const timeMs = fromUs === null ? undefined : raceClockMs(race, board, fromUs);
  const answers: RaceCorrection[] = [{ action: 'abandon' }];
  if (fromUs !== null && canCountBackTo(board, fromUs)) answers.unshift({ action: 'countback' });
  const question = { transponder: null, cause, timeMs, count: holes.length, answers };
  if (cause === 'clock' && holes.length === 1) return [{ kind: 'clock', ...question }];
  const lastUs = holes.findLast((hole) => hole.fromUs !== null)?.fromUs ?? 0;
  return [{ kind: 'hole', ...question, id: `hole ${holes.length} ${race.damagedLines} ${lastUs}` }];
}
