import type { JSX } from 'preact';
import type { RaceHead } from '../../nodes/contract/race';
import { clock } from '../figures/format';
import { describeRules, raceTitle, stateText } from '../figures/race';
import { type Translate, usePage } from '../state/page';

type Race = Omit<RaceHead, 'seconds'>;

function readingOf({ state, rules, flag }: Race, seconds: number): string {
  if (state === 'countdown') return String(seconds);
  if ((state !== 'running' && state !== 'paused') || flag) return '';
  return clock(rules.time === null ? seconds : Math.max(0, Math.ceil(rules.time) - seconds));
}

function captionOf(race: Race, t: Translate): string {
  if (race.flag) return t('race.flag');
  return race.state === 'running' && race.rules.time !== null ? t('race.toGo') : stateText(race, t);
}

export function RaceClock({ race }: { race: Race }): JSX.Element {
  const { t, live } = usePage();
  return (
    <p class={`race-clock ${race.state}`}>
      <b>{readingOf(race, live.race.seconds ?? 0)}</b>
      <span>{captionOf(race, t)}</span>
      <small class="below">
        {raceTitle(race, t)} · {describeRules(race.rules, t)}
      </small>
    </p>
  );
}
