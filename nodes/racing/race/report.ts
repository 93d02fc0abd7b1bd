import type { Placing, RaceHead, RaceNote, RaceState, Result } from '../../contract/race';
import type { Heat } from './heat';
import type { Namer } from './paddock';
import type { Score, Scoreboard } from './scoring';

/** A lap of this many usual ones may hide a missed crossing, or a crash. Only a person can tell. */
const DOUBLED = { from: 1.7, until: 2.4, amongLaps: 3 };
const JOINED_LAPS_NEEDED = 3;

function stateOf({ stages, zeroUs, opening }: Heat): RaceState {
  if (stages.has('abandoned')) return 'abandoned';
  if (stages.has('over')) return 'finished';
  if (!stages.has('go')) return 'countdown';
  return zeroUs === undefined && opening.rules.start !== 'grid' ? 'waiting' : 'running';
}

export function headOf(heat: Heat, { scores, flagMs }: Scoreboard, seconds?: number): RaceHead {
  const { rules, local } = heat.opening;
  const state = stateOf(heat);
  const joinedUs = scores.flatMap(({ car }) => car.joinedUs);
  const isJoined = joinedUs.length >= JOINED_LAPS_NEEDED;
  const notes: RaceNote[] = [...heat.notes].filter((note) => note !== 'blind' || !heat.stages.has('closed'));
  if (isJoined) notes.push('joined');
  if (heat.stopUs < Infinity) notes.push('stopped');
  const shown = seconds ?? Math.floor((scores[0]?.totalMs ?? 0) / 1000);
  return {
    id: heat.id,
    state,
    rules,
    local,
    seconds: shown,
    flag:
      state === 'running' &&
      flagMs !== undefined &&
      (shown * 1000 >= flagMs || scores.some(({ finished }) => finished)),
    notes,
    suggestedShortest: isJoined ? Math.floor((0.75 * Math.min(...joinedUs)) / 1e6) : null,
    corrections: heat.amendments.map(({ number, kind, transponder, value }) => ({ number, kind, transponder, value })),
  };
}

export function placingOf(score: Score, nameOf: Namer): Placing {
  const { place, laps, totalMs, lastMs, bestMs, lapsDown, gapMs, predicted, finished, corrected } = score;
  return {
    place,
    ...nameOf(score.car),
    laps,
    totalMs,
    lastMs,
    bestMs,
    lapsDown,
    gapMs,
    predicted,
    finished,
    corrected,
  };
}

export function resultOf(score: Score, nameOf: Namer): Result {
  const lapsMs = Array.from({ length: score.driven }, (_, index) => score.car.lapMs(index));
  const usualMs =
    lapsMs.length < DOUBLED.amongLaps ? NaN : (Float64Array.from(lapsMs).sort()[(lapsMs.length - 1) >> 1] ?? NaN);
  const doubled = lapsMs.flatMap((lapMs, index) =>
    lapMs >= DOUBLED.from * usualMs && lapMs <= DOUBLED.until * usualMs ? index + 1 : [],
  );
  return { ...placingOf(score, nameOf), lapsMs, lineMs: score.car.lineMs, doubled };
}
