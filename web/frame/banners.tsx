import type { JSX } from 'preact';
import { usePage } from '../state/page';

/** What makes the times on the page wrong or incomplete. */
export function Banners({ outage }: { outage: string | null }): JSX.Element {
  const { live, t, language, format } = usePage();
  const { decoder, store, advice } = live.health;
  const deaf = decoder.cause ? t('alarm.decoderCause', { cause: decoder.cause[language] }) : t('alarm.decoder');
  const alarms = outage
    ? [outage]
    : [
        !decoder.heard && deaf,
        !store.ok && t('alarm.disk', { cause: store.cause?.[language] ?? '' }),
        advice && t('alarm.joined', { shortest: format.number(advice.shortestLap), suggested: advice.suggested }),
      ];
  return (
    <div role="alert">
      {alarms.filter(Boolean).map((alarm) => (
        <p class="banner">⚠ {alarm}</p>
      ))}
    </div>
  );
}
