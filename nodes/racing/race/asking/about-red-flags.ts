import { countBelow } from '../../../base/sorted';
import type { Scoreboard } from '../counting/counter';
import type { Score } from '../counting/scoring';
import type { Race } from '../recording/race';
import { type Finding, toMs } from './finding';
import { usualLapUs } from './odd-laps';

/** A car that was further behind than this had stopped long before the flag. */
const MAX_MISSED = 3;

/**
 * Asks about a car that should have made the crossing that it is counted back to, and was not heard there. The next
 * crossing of a car on the lead lap matters too, since it would move the end of the part on by a lap.
 */
export function missedFlagQuestions(race: Race, score: Score, board: Scoreboard): Finding[] {
  const { car, transponder } = score;
  return car.starts.flatMap(({ fromUs, untilUs, zeroUs, clockMs, firstUs, endMs }): Finding[] => {
    if (typeof endMs !== 'number' || firstUs === Infinity) return [];
    const laps = countBelow(car.endsUs, untilUs + 1);
    const countedUs = Math.max(firstUs, car.endsUs[laps - 1] ?? fromUs);
    const clockAt = (timeUs: number): number => clockMs + toMs(timeUs - zeroUs);
    const usualUs = usualLapUs(car, laps, board.starts.paceUs);
    const hadFinished = score.finished && score.driven <= laps;
    if (usualUs === undefined || hadFinished) return [];

    const hasMadeIt = clockAt(countedUs) >= endMs;
    const lastUs = hasMadeIt ? car.crossings.lastUntil(untilUs) : countedUs;
    const lastMs = clockAt(lastUs);
    const parts = hasMadeIt ? 1 : Math.ceil((1000 * (endMs - lastMs)) / usualUs);
    if (parts > MAX_MISSED || lastUs + parts * usualUs > untilUs) return [];
    const isLapped = board.scores.some((other) => countBelow(other.car.endsUs, untilUs + 1) > laps);
    const mayHaveLed = clockAt(countedUs) === endMs || (lastUs > countedUs && !isLapped);
    if (hasMadeIt && !mayHaveLed) return [];
    const usualMs = toMs(usualUs);
    const answer = { action: 'cross', transponder, seconds: (lastMs + parts * usualMs) / 1000, parts } as const;
    const evidence = { transponder, count: hasMadeIt ? laps + 1 : laps, timeMs: lastMs, usualMs, atUs: lastUs };
    // The restart's order is about to be called, and a marshal has the time.
    const isUrgent = !hasMadeIt && race.isUnderRedFlag && untilUs === race.redFlags.at(-1)?.atUs;
    return [{ kind: 'missed-flag', ...evidence, answers: [answer], ifMissed: answer, isUrgent }];
  });
}
