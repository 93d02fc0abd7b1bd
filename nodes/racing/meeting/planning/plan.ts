import { readField, whole } from '../../../base/settings';
import { Problem } from '../../../base/texts';
import type { Plan, PlanOptions, RaceLabel } from '../../../contract/meeting';
import type { Rules } from '../../../contract/race';
import { MAX_CARS } from '../../race/rules';
import { raceFields, type RaceSettings } from '../../race/settings';

export const MAX_ROUNDS = 20;
export const MAX_LEGS = 5;
const MAX_BUMP = 20;

/** What `/meeting plan` takes where nothing is said. */
function usualPlan({ finish, first, countdown, grace }: RaceSettings): Plan {
  const qualifying = {
    rounds: 4,
    count: 2,
    rank: 'points',
    heat: 10,
    time: 300,
    laps: null,
    start: 'staggered',
  } as const;
  const finals = { legs: 1, legCount: 1, reverse: false, finalTime: 300, finalLaps: null, finalStart: 'grid' } as const;
  return { ...qualifying, ...finals, finish, first, countdown, grace };
}

type Length = Pick<Rules, 'time' | 'laps'>;

/** Returns undefined if neither a time nor a number of laps is given. */
function readLength(time: number | undefined, laps: number | undefined): Length | undefined {
  if (laps !== undefined && (time !== undefined || laps === 0)) throw new Problem('race.length');
  if (laps !== undefined) return { time: null, laps: readField('laps', raceFields.laps, laps) };
  return time === undefined ? undefined : { time: readField('time', raceFields.time, time), laps: null };
}

/** `earlier` is the plan that the class has had so far. */
export function readPlan(options: PlanOptions, earlier: Plan | undefined, settings: RaceSettings): Plan {
  const base = earlier ?? usualPlan(settings);
  const given = { ...base, ...options };
  const rounds = readField('rounds', whole(1, 0, MAX_ROUNDS), given.rounds);
  const mostCounted = Math.max(1, rounds);
  const legs = readField('legs', whole(1, 1, MAX_LEGS), given.legs);
  if (options.lowerLegs !== undefined) readField('lowerlegs', whole(1, 1, legs), options.lowerLegs);
  // Of three legs two count, and of fewer all.
  const usualLegCount = legs === base.legs ? base.legCount : legs - Math.floor((legs - 1) / 2);
  const length = readLength(options.time, options.laps) ?? base;
  const unchanged = earlier ? { time: earlier.finalTime, laps: earlier.finalLaps } : length;
  const finalLength = readLength(options.finalTime, options.finalLaps) ?? unchanged;
  return {
    ...given,
    rounds,
    count: readField('count', whole(1, 1, mostCounted), options.count ?? Math.min(base.count, mostCounted)),
    heat: readField('heat', whole(1, 1, MAX_CARS), given.heat),
    legs,
    legCount: readField('legcount', whole(1, 1, legs), options.legCount ?? usualLegCount),
    ...(given.lowerLegs !== undefined && { lowerLegs: readField('lowerlegs', whole(1, 1, MAX_LEGS), given.lowerLegs) }),
    ...(given.bump !== undefined && { bump: readField('bump', whole(0, 0, MAX_BUMP), given.bump) }),
    time: length.time,
    laps: length.laps,
    finalTime: finalLength.time,
    finalLaps: finalLength.laps,
    countdown: readField('countdown', raceFields.countdown, given.countdown),
    grace: readField('grace', raceFields.grace, given.grace),
  };
}

export function rulesFor(plan: Plan, stage: RaceLabel['stage']): Omit<Rules, 'class' | 'drivers'> {
  const { finish, first, countdown, grace } = plan;
  const common = { finish, first, countdown, grace };
  if (stage === 'round') return { time: plan.time, laps: plan.laps, start: plan.start, ...common };
  return { time: plan.finalTime, laps: plan.finalLaps, start: plan.finalStart, ...common };
}
