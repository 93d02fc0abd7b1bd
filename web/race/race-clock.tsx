import type { JSX } from 'preact';
import type { RaceHead } from '../../nodes/contract/race';
import { clock } from '../figures/format';
import { describeRules } from '../figures/race';
import { usePage } from '../state/page';

export function RaceClock({ race: { state, rules, flag } }: { race: Omit<RaceHead, 'seconds'> }): JSX.Element {
  const { t, live } = usePage();
  const seconds = live.race.seconds ?? 0;
  const isCounting = state === 'running' && !flag;
  const shown =
    state === 'countdown'
      ? seconds
      : isCounting
        ? clock(rules.time === null ? seconds : Math.max(0, Math.ceil(rules.time) - seconds))
        : '';
  return (
    <p class="race-clock">
      <b>{shown}</b>
      <span>{t(flag ? 'race.flag' : isCounting && rules.time !== null ? 'race.toGo' : `race.${state}`)}</span>
      <small class="below">{describeRules(rules, t)}</small>
    </p>
  );
}
