import type { SeenLap } from '../../nodes/contract/commands';
import type { Who } from '../../nodes/contract/laps';
import { classesIn, finalLetter, type RaceLabel } from '../../nodes/contract/meeting';
import type { Correction, Placing, RaceHead, Result } from '../../nodes/contract/race';
import type { Translate } from '../state/page';
import { clock, Format, NOTHING } from './format';

/** A meeting's race has its class in its name. */
export function describeRules({ rules, label }: Pick<RaceHead, 'rules' | 'label'>, t: Translate): string {
  const length =
    rules.time === null ? t('race.laps', { count: rules.laps ?? 0 }) : `${clock(Math.round(rules.time))} min`;
  return [!label && rules.class, length, t(`race.${rules.start}`), label && risingText(label, t)]
    .filter(Boolean)
    .join(' · ');
}

/** Says how many rise from a final. It is blank if none does. */
export function risingText(label: RaceLabel, t: Translate): string {
  if (label.stage !== 'final' || !label.rising) return '';
  return t('meeting.rising', { count: label.rising, letter: finalLetter(label.final - 1) });
}

/** Names a meeting's race within its class. A single heat or leg needs no number. */
export function stageText(label: RaceLabel, t: Translate): string {
  const isOneOfSeveral = label.of > 1;
  const parts =
    label.stage === 'round'
      ? [t('meeting.round', { number: label.round }), isOneOfSeveral && t('meeting.heat', { number: label.heat })]
      : [
          t('meeting.final', { letter: finalLetter(label.final) }),
          isOneOfSeveral && t('meeting.leg', { number: label.leg }),
        ];
  return parts.filter(Boolean).join(' · ');
}

export function labelText(label: RaceLabel, t: Translate): string {
  return [classesIn(label), stageText(label, t)].filter(Boolean).join(' · ');
}

/** The first car of a race, or in a shared one the first of each class. */
export function winnersOf(cars: Placing[], label: RaceLabel | undefined): Placing[] {
  const placed = cars.filter(({ place, laps }) => place !== null && laps > 0);
  const firstPlaceOf = (car: Placing): number | null | undefined =>
    label?.with ? placed.find((each) => each.class === car.class)?.place : 1;
  return placed.filter((car) => car.place === firstPlaceOf(car));
}

export function raceTitle({ id, name, label }: Pick<RaceHead, 'id' | 'name' | 'label'>, t: Translate): string {
  return label ? labelText(label, t) : name || t('race.number', { id });
}

/** Says how a race stands. A result with open questions is provisional. */
export function stateText({ state, provisional }: Pick<RaceHead, 'state' | 'provisional'>, t: Translate): string {
  return t(state === 'finished' && provisional ? 'race.provisional' : `race.${state}`);
}

/** Names a lap by its times as well as its number, so that it is the same lap after another marshal's correction. */
export function lapOf(
  { transponder, lapsMs, lineMs }: Result,
  lap: number,
): { transponder: string; lap: number; seen: SeenLap } {
  const endMs = lapsMs.slice(0, lap).reduce((sum, lapMs) => sum + lapMs, lineMs);
  return { transponder, lap, seen: { endMs, lapMs: lapsMs[Math.max(0, lap - 1)] ?? 0 } };
}

/** A car with no place is disqualified, or has not crossed. Once the race is over, that means it did not start. */
export function placeOf({ place, disqualified }: Placing, isOver: boolean): string {
  if (disqualified) return 'DQ';
  return String(place ?? (isOver ? 'DNS' : NOTHING));
}

export function gapOf({ place, lapsDown, gapMs, gapIsPredicted }: Placing, format: Format, t: Translate): string {
  if (place === null || place === 1) return NOTHING;
  const gap = lapsDown > 0 ? t('race.lapsDown', { count: lapsDown }) : format.difference(gapMs);
  return gapIsPredicted ? `≈ ${gap}` : gap;
}

/** Finds the name that goes with a transponder in a race. */
export function nameIn(cars: Who[], transponder: string | null | undefined): string {
  return cars.find((car) => car.transponder === transponder)?.driver ?? transponder ?? '';
}

export function describeCorrection(correction: Correction, cars: Who[], format: Format, t: Translate): string {
  const { kind, transponder, value, parts, seconds = 0, into = transponder, driver } = correction;
  if (kind === 'driver' && !driver) return t('correction.swap', { transponder, into });
  // A driver who is no longer in the race goes by their transponder.
  const driverName =
    driver && (cars.find(({ driverId }) => driverId === driver.driverId)?.driver ?? driver.transponder);
  const values = {
    name: driverName ?? nameIn(cars, into),
    transponder,
    value: format.number(value),
    parts: parts ?? 2,
    time: format.time(Math.round(1000 * seconds)),
  };
  return t(parts ? 'correction.split' : `correction.${kind}`, values);
}

/** A penalty cannot be told from the laps, so it goes first. What changes no row of the result goes last. */
const WEIGHTS: Partial<Record<Correction['kind'], number>> = {
  disqualify: 3,
  laps: 2,
  seconds: 2,
  leave: 0,
  drop: 0,
  abandon: 0,
};
export const weightOf = ({ kind }: Correction): number => WEIGHTS[kind] ?? 1;

export function inOrderOfWeight(corrections: Correction[]): Correction[] {
  return corrections.slice().sort((a, b) => weightOf(b) - weightOf(a) || a.number - b.number);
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

/** Until a race is away, its cars are shown as a grid. */
export const isBeforeStart = ({ state }: Pick<RaceHead, 'state'>): boolean =>
  state === 'countdown' || state === 'waiting';
