import type { JSX } from 'preact';
import type { RaceHead } from '../../nodes/contract/race';
import { clock } from '../figures/format';
import { describeRules } from '../figures/race';
import { type TextKey, usePage } from '../state/page';

type Race = Omit<RaceHead, 'seconds'>;

function readingOf({ state, rules, flag }: Race, seconds: number): string {
  if (state === 'countdown') return String(seconds);
  if (state !== 'running' || flag) return '';
  return clock(rules.time === null ? seconds : Math.max(0, Math.ceil(rules.time) - seconds));
}

function captionOf({ state, rules, flag }: Race): TextKey {
  if (flag) return 'race.flag';
  return state === 'running' && rules.time !== null ? 'race.toGo' : `race.${state}`;
}

export function RaceClock({ race }: { race: Race }): JSX.Element {
  const { t, live } = usePage();
  return (
    <p class="race-clock">
      <b>{readingOf(race, live.race.seconds ?? 0)}</b>
      <span>{t(captionOf(race))}</span>
      <small class="below">{describeRules(race.rules, t)}</small>
    </p>
  );
}
