import type { Language } from '../../base/language';

export type Precision = 'tenths' | 'hundredths';

/** Up to here each count of minutes has a clip of its own, since "eine Minute" and 一分 are not number plus word. */
export const WHOLE_MINUTE_CLIPS = 10;
const MINUTES_FROM_SECONDS = 100;

/** The clips that stand in for one that is not bundled. Where the number and the word do as well, the rarer minutes take no room. */
export function standInsFor(clip: string, language: Language): string[] | undefined {
  const minutes = /^minutes-([6-9])$/.exec(clip)?.[1];
  return minutes && language !== 'ja' ? [minutes, 'minutes'] : undefined;
}

/** The clips that say a time, by name. The fraction is truncated, and read digit by digit. */
export function timeWords(timeMs: number, precision: Precision): string[] {
  const seconds = Math.floor(timeMs / 1000);
  const digits = [...String(timeMs % 1000).padStart(3, '0')].slice(0, precision === 'tenths' ? 1 : 2);
  if (seconds < MINUTES_FROM_SECONDS) return [String(seconds), 'comma', ...digits];
  const minutes = Math.floor(seconds / 60);
  const minuteWords = minutes <= WHOLE_MINUTE_CLIPS ? [`minutes-${minutes}`] : [String(minutes), 'minutes'];
  return [...minuteWords, String(seconds % 60), 'comma', ...digits];
}
