import type { JSX } from 'preact';
import { usePage } from '../../state/page';
import { Action } from '../action';

/** Has the speaker say a name. It is there only if the track has a speaker. */
export function HearButton({ words }: { words: string }): JSX.Element | null {
  const { t, live } = usePage();
  if (!live.health.speaker) return null;
  return <Action label={t('drivers.hear')} orders={[{ command: 'sayname', name: words }]} isOff={!words.trim()} />;
}
