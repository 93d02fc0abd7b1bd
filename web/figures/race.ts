import type { Order, SeenLap } from '../../nodes/contract/commands';
import type { Correction, Placing, Result, Rules } from '../../nodes/contract/race';
import type { Translate } from '../state/page';
import { type Format, NOTHING, clock } from './format';

export function describeRules(rules: Rules, t: Translate): string {
  const length =
    rules.time === null ? t('race.laps', { count: rules.laps ?? 0 }) : `${clock(Math.round(rules.time))} min`;
  const field = rules.drivers.length > 0 ? t('race.chosen', { count: rules.drivers.length }) : rules.class;
  return [length, t(`race.${rules.start}`), field].filter(Boolean).join(' · ');
}

export function startOrder({ time, laps, ...rules }: Rules): Order {
  const length = time === null ? { laps: laps ?? 0 } : { time };
  return { command: 'race', action: 'start', options: { ...rules, ...length } };
}

/** Names a lap by its times as well as its number, so that it is the same lap after another marshal's correction. */
export function lapOf(
  { transponder, lapsMs, lineMs }: Result,
  lap: number,
): { transponder: string; lap: number; seen: SeenLap } {
  const endMs = lapsMs.slice(0, lap).reduce((sum, lapMs) => sum + lapMs, lineMs);
  return { transponder, lap, seen: { endMs, lapMs: lapsMs[lap - 1] ?? 0 } };
}

export function gapOf({ place, lapsDown, gapMs }: Placing, format: Format, t: Translate): string {
  if (place === null || place === 1) return NOTHING;
  return lapsDown > 0 ? t('race.lapsDown', { count: lapsDown }) : format.difference(gapMs);
}

export function describeCorrection({ kind, value }: Correction, name: string, format: Format, t: Translate): string {
  return t(`correction.${kind}`, { name, value: format.number(value) });
}

/** Each car's position at the end of each lap, of `most` laps at even steps. */
export function positionsByLap(
  results: Pick<Result, 'lapsMs' | 'lineMs'>[],
  most = 100,
): [lap: number, position: number][][] {
  const ends = results.map(({ lapsMs, lineMs }) => lapsMs.map((lapMs) => (lineMs += lapMs)));
  const step = Math.ceil(Math.max(1, ...ends.map(({ length }) => length)) / most);
  return ends.map((own) => {
    const points: [number, number][] = [];
    for (let lap = 0; lap < own.length; lap += step)
      points.push([lap + 1, 1 + ends.filter((other) => (other[lap] ?? Infinity) < (own[lap] ?? 0)).length]);
    return points;
  });
}
