import type { SeasonRound, SeasonRow } from '../../nodes/contract/season';
import type { Translate } from '../state/page';
import type { Format } from './format';

export function tieText(tie: SeasonRow['tie'], t: Translate): string {
  if (tie === null) return '';
  if (tie === 'shared') return t('tie.shared');
  return tie === 1 ? t('tie.wins') : t('tie.places', { place: tie });
}

export function roundTitle({ round, name, local }: SeasonRound, format: Format, t: Translate): string {
  const day = local === null ? t('season.byHand') : format.dated(local.slice(0, 10));
  return [t('season.round', { number: round }), name, day].filter(Boolean).join(' · ');
}

/** It is blank for a round whose result is final. */
export function roundState({ state }: SeasonRound, t: Translate): string {
  if (state === 'final') return '';
  return t(state === 'running' ? 'season.isRunning' : 'season.isProvisional');
}

/** Reads `25, 18, 15`. Returns undefined for anything but numbers. */
export function readScale(typed: string): number[] | undefined {
  const words = typed
    .normalize('NFKC')
    .split(/[\s,;、]+/)
    .filter(Boolean);
  return words.every((word) => /^\d+(\.\d+)?$/.test(word)) ? words.map(Number) : undefined;
}
