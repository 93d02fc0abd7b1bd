import { readField, whole } from '../../../base/settings';
import { countBelow, distanceTo } from '../../../base/sorted';
import { Problem } from '../../../base/texts';
import type { RaceCorrection, SeenLap } from '../../../contract/commands';
import type { Car } from '../counting/car';
import { hasFlagFallen, type Scoreboard } from '../counting/counter';
import { Race } from '../recording/race';
import type { Amendment, NewAmendment } from '../recording/amendments';
import { crossingOfQuestion, type LapAnswer } from '../asking/finding';
import { usualLapUs } from '../asking/odd-laps';
import { MAX_PARTS } from '../rules';
import type { Score } from '../counting/scoring';
import { MAX_RACE_SECONDS } from '../settings';
import { SAME_CROSSING_US } from '../recording/trace';

// Turns a marshal's word on a car's laps into crossings that are put in or taken out. Null means that it is done already.

type Wanted<Action> = Extract<RaceCorrection, { action: Action }>;

const MAX_COUNTED_LAPS = 10_000;

const readParts = (parts: number | undefined, least: number): number =>
  readField('parts', whole(least, least, MAX_PARTS), parts);

/** The crossings that divide a stretch of time into equal laps, on whole milliseconds back from its end. */
function evenlyUs(fromUs: number, untilUs: number, parts: number): number[] {
  const lengthMs = Math.floor((untilUs - fromUs) / 1000);
  if (lengthMs < parts) throw new Problem('race.tooManyParts');
  return Array.from(
    { length: parts - 1 },
    (_, index) => untilUs - 1000 * Math.floor((lengthMs * (parts - 1 - index)) / parts),
  );
}

/** The end of the lap that a correction has removed or split. */
function lapEndOf(amendment: Amendment): number | undefined {
  if (amendment.kind === 'remove') return amendment.atUs;
  return amendment.kind === 'add' ? (amendment.untilUs ?? amendment.insertedUs[0]) : undefined;
}

/** Finds a lap's index by the times that the marshal saw, or else by its number. */
function findLap({ car, transponder }: Score, { action, lap, seen }: Wanted<'add' | 'remove'>): number | null {
  if (!seen) {
    if (lap > car.endsUs.length) throw new Problem('race.noSuchLap', { transponder, lap });
    return lap - 1;
  }
  const index = car.endsMs.indexOf(seen.endMs);
  if (index >= 0 && (action === 'remove' || car.lapMs(index) === seen.lapMs)) return index;
  const endUs = car.usAt(seen.endMs);
  const isSame = (amendment: Amendment): boolean => {
    const atUs = amendment.kind === action ? lapEndOf(amendment) : undefined;
    return atUs !== undefined && endUs !== undefined && Math.abs(atUs - endUs) < 1000;
  };
  if (car.crossings.amendments.some(isSame)) return null;
  throw new Problem('race.lapChanged');
}

function removeLapZero({ car, transponder }: Score, seen: SeenLap | undefined): NewAmendment | null {
  const hasChanged = seen !== undefined && (seen.endMs !== car.lineMs || seen.lapMs !== car.lapMs(0));
  const hasLapZero = car.firstUs < Infinity && !car.isFromGrid(0);
  if (hasLapZero && !hasChanged) {
    const [start] = car.starts;
    const atUs = start?.jumpUs !== undefined && start.firstUs === start.zeroUs ? start.jumpUs : car.firstUs;
    return { kind: 'remove', transponder, value: 0, atUs };
  }
  if (!seen) throw new Problem('race.noSuchLap', { transponder, lap: 0 });
  if (car.crossings.amendments.some(({ kind, value }) => kind === 'remove' && value === 0)) return null;
  throw new Problem('race.lapChanged');
}

function removeLap(score: Score, wanted: Wanted<'remove'>): NewAmendment | null {
  if (wanted.lap === 0) return removeLapZero(score, wanted.seen);
  const index = findLap(score, wanted);
  if (index === null) return null;
  return { kind: 'remove', transponder: score.transponder, value: index + 1, atUs: score.car.lapEndUs(index) };
}

function splitLap(score: Score, wanted: Wanted<'add'>): NewAmendment | null {
  const { car, transponder } = score;
  const parts = readParts(wanted.parts, 2);
  const index = findLap(score, wanted);
  if (index === null) return null;
  const untilUs = car.endsUs[index];
  if (untilUs === undefined) throw new Problem('race.noSuchLap', { transponder, lap: wanted.lap });
  return {
    kind: 'add',
    transponder,
    value: index + 1,
    insertedUs: evenlyUs(car.lapStartUs(index), untilUs, parts),
    untilUs,
  };
}

/** Says how many laps a car had driven at its first crossing. `atUs` picks a first crossing after a restart. */
function countFirstCrossing(
  race: Race,
  board: Scoreboard,
  score: Score,
  typedLaps: number,
  atUs?: number,
): NewAmendment | null {
  const { car, transponder } = score;
  const value = readField('laps', whole(0, 0, MAX_PARTS), typedLaps);
  const start =
    car.starts.find(({ firstUs }) => firstUs === atUs) ?? car.starts.find(({ firstUs }) => firstUs < Infinity);
  if (!start) throw new Problem('race.noSuchLap', { transponder, lap: 0 });
  const untilUs = start.firstUs;
  const earlier = car.crossings.vouchedBy(untilUs);
  if (earlier?.kind === 'first' && earlier.value === value) return null;
  const amendment = { kind: 'first', transponder, value, untilUs } as const;
  if (value === 0) return amendment;
  if (race.rules.start !== 'staggered') return { ...amendment, insertedUs: evenlyUs(start.zeroUs, untilUs, value) };

  const usualUs = usualLapUs(car, score.driven, board.starts.paceUs);
  if (usualUs === undefined) throw new Problem('race.noPace');
  const fromUs = untilUs - value * 1000 * Math.round(usualUs / 1000);
  return { ...amendment, insertedUs: [fromUs, ...evenlyUs(fromUs, untilUs, value)] };
}

/** By how much red flags have left a car's total behind its clock. */
function timeNotCountedMs({ starts, endsUs, endsMs }: Car): number {
  const { fromUs = 0, clockMs = 0 } = starts.at(-1) ?? {};
  const lapsBefore = countBelow(endsUs, fromUs);
  return clockMs - (endsMs[lapsBefore - 1] ?? 0);
}

/** Enters a crossing at a time on the car's clock. With `parts`, it ends so many laps since the car's last crossing. */
function crossByHand(race: Race, board: Scoreboard, score: Score, wanted: Wanted<'cross'>): NewAmendment | null {
  const { car, transponder } = score;
  // A staggered start that the loop missed lies before the zero of the car's clock.
  const earliest = race.rules.start === 'staggered' ? -MAX_RACE_SECONDS : 0;
  const latest = board.deadlineMs / 1000;
  const clockMs = Math.round(wanted.seconds * 1000) + (wanted.isTotal ? timeNotCountedMs(car) : 0);
  if (!(clockMs >= 1000 * earliest && clockMs <= board.deadlineMs))
    throw new Problem('race.outsideTheRace', { seconds: latest });
  if (board.zeroUs === undefined) throw new Problem('race.notStarted');
  // A clock that a red flag has put back shows the same time twice, and a question about the flag means the first.
  const flaggedUs = wanted.question?.startsWith('missed-flag') ? crossingOfQuestion(wanted.question) : undefined;
  const timeUs = car.usAt(clockMs, flaggedUs) ?? board.zeroUs + clockMs * 1000;

  const countedUs = [...car.starts.map(({ firstUs }) => firstUs), ...car.endsUs]
    .filter(Number.isFinite)
    .sort((a, b) => a - b);
  const distanceUs = distanceTo(countedUs, timeUs);
  if (distanceUs < Math.min(SAME_CROSSING_US, race.shortestUs) || distanceUs === 0) return null;
  if (distanceUs < race.shortestUs) throw new Problem('race.tooClose', { seconds: race.shortestUs / 1e6 });

  const parts = readParts(wanted.parts, 1);
  const beforeUs = [...countedUs, ...car.starts.map(({ zeroUs }) => zeroUs)].filter((each) => each < timeUs);
  const lastUs = beforeUs.reduce((a, b) => Math.max(a, b), -Infinity);
  if (parts > 1 && lastUs === -Infinity) throw new Problem('race.tooManyParts');
  const between = parts > 1 ? evenlyUs(lastUs, timeUs, parts) : [];
  return { kind: 'cross', transponder, value: clockMs / 1000, insertedUs: [...between, timeUs] };
}

export function amendLaps(race: Race, board: Scoreboard, score: Score, wanted: LapAnswer): NewAmendment | null {
  switch (wanted.action) {
    case 'add':
      return splitLap(score, wanted);
    case 'remove':
      return removeLap(score, wanted);
    case 'cross':
      return crossByHand(race, board, score, wanted);
    case 'first':
      return countFirstCrossing(race, board, score, wanted.laps, crossingOfQuestion(wanted.question));
  }
}

/** Gives a car the laps and the time of a count by hand, in place of what the loop has timed. */
export function countByHand(race: Race, board: Scoreboard, score: Score, wanted: Wanted<'count'>): NewAmendment | null {
  const { car, transponder, byHand } = score;
  if (!hasFlagFallen(race, board)) throw new Problem('race.countTooSoon');
  const laps = readField('laps', whole(1, 1, Math.min(race.rules.laps ?? Infinity, MAX_COUNTED_LAPS)), wanted.laps);
  const totalMs = Math.round(wanted.seconds * 1000);
  if (totalMs > board.deadlineMs) throw new Problem('race.outsideTheRace', { seconds: board.deadlineMs / 1000 });
  if (1000 * totalMs < (laps - 1) * race.shortestUs || totalMs <= car.lineMs)
    throw new Problem('race.countTooQuick', { laps, seconds: wanted.seconds, shortest: race.shortestUs / 1e6 });
  return byHand?.laps === laps && byHand.totalMs === totalMs
    ? null
    : { kind: 'count', transponder, value: laps, totalMs };
}
