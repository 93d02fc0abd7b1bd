import type { RaceState } from '../../../contract/race';
import type { Scoreboard } from '../counting/counter';
import { raceClockMs } from '../counting/race-clock';
import type { Race } from '../recording/race';
import type { LiveClock } from '../results/report';
import type { Countdown } from './countdown';
import type { Moments } from './moments';

/** The state that screens show. It is undefined for a race that is over. */
function stateOf(race: Race, { zeroUs }: Scoreboard, countdown: Countdown): RaceState | undefined {
  switch (race.phase.name) {
    case 'over':
    case 'abandoned':
      return undefined;
    case 'countdown':
      return 'countdown';
    case 'red-flag':
      return countdown.isRunning ? 'countdown' : 'paused';
    case 'waiting':
    case 'racing':
      // The cars leave a grid at the tone, whether or not that is known on the decoder's clock.
      return zeroUs === undefined && race.rules.start !== 'grid' ? 'waiting' : 'running';
  }
}

function secondsSinceStart(race: Race, board: Scoreboard, moments: Moments): number {
  if (board.zeroUs !== undefined) return Math.floor(raceClockMs(race, board, moments.shownUs()) / 1000);
  // No passing has told the decoder's time yet.
  return race.rules.start === 'grid' ? Math.floor(moments.sinceToneMs / 1000) : 0;
}

export function liveClockOf(
  race: Race,
  board: Scoreboard,
  moments: Moments,
  countdown: Countdown,
): LiveClock | undefined {
  const state = stateOf(race, board, countdown);
  if (!state) return undefined;
  const seconds = countdown.isRunning ? countdown.secondsLeft : secondsSinceStart(race, board, moments);
  const isTimeUp = board.flagMs !== undefined && seconds * 1000 >= board.flagMs;
  const flag = state === 'running' && (isTimeUp || board.scores.some(({ finished }) => finished));
  return { state, seconds, flag, isRough: moments.isClockRough };
}
