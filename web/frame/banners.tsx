import type { JSX } from 'preact';
import { linkTo } from '../state/address';
import { type Page, usePage } from '../state/page';

interface Alarm {
  text: string;
  /** Where its cause is mended, or explained. */
  way?: { view: string; label: string };
}

function alarmsOf({ live, t, language, format }: Page): Alarm[] {
  const { decoder, store, advice } = live.health;
  const toHealth = { view: 'health', label: t('alarm.toHealth') };
  const alarms: Alarm[] = [];
  if (!decoder.heard)
    alarms.push({
      text: decoder.cause ? t('alarm.decoderCause', { cause: decoder.cause[language] }) : t('alarm.decoder'),
      way: toHealth,
    });
  if (!store.ok) alarms.push({ text: t('alarm.disk', { cause: store.cause?.[language] ?? '' }), way: toHealth });
  if (advice) {
    const text = t('alarm.joined', { shortest: format.number(advice.shortestLap), suggested: advice.suggested });
    alarms.push({ text, way: { view: 'desk/bounds', label: `${t('tab.desk')} → ${t('desk.bounds')}` } });
  }
  return alarms;
}

/** What makes the times on the page wrong or incomplete. */
export function Banners({ outage }: { outage: string | null }): JSX.Element {
  const page = usePage();
  const alarms: Alarm[] = outage ? [{ text: outage }] : alarmsOf(page);
  return (
    <div role="alert">
      {alarms.map(({ text, way }) => (
        <p class="banner">
          ⚠ {text} {way && way.view !== page.view && <a href={linkTo(way.view)}>{way.label}</a>}
        </p>
      ))}
      {page.live.head.isDemo && <p class="demo">{page.t('demo')}</p>}
    </div>
  );
}
