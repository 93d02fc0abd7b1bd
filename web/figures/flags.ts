import type { RaceHead } from '../../nodes/contract/race';
import type { Translate } from '../state/page';
import { clock } from './format';
import { stateText } from './race';

export type ShownRace = Omit<RaceHead, 'seconds'>;

/** The flag that is out. It is shown as a colour and as a word. */
export function flagOf(
  race: ShownRace,
  t: Translate,
): { colour: 'green' | 'red' | 'chequered' | 'amber'; word: string } {
  if (race.state === 'paused') return { colour: 'red', word: t('race.paused') };
  if (race.flag) return { colour: 'chequered', word: t('race.flag') };
  if (race.state === 'running') return { colour: 'green', word: t('race.green') };
  if (race.state === 'countdown') return { colour: 'amber', word: t('race.getReady') };
  return { colour: race.state === 'finished' && !race.provisional ? 'chequered' : 'amber', word: stateText(race, t) };
}

/** What the race's clock shows, and what that means. A race by time counts down. */
export function readingOf(
  { state, rules, flag, isClockRough }: ShownRace,
  seconds: number,
  t: Translate,
): { time: string; caption: string } {
  if (state === 'countdown') return { time: String(seconds), caption: t('race.countdown') };
  if ((state !== 'running' && state !== 'paused') || flag) return { time: '', caption: '' };
  const sign = isClockRough ? '≈' : '';
  if (rules.time === null) return { time: sign + clock(seconds), caption: '' };
  return { time: sign + clock(Math.max(0, Math.ceil(rules.time) - seconds)), caption: t('race.toGo') };
}
