import type { JSX } from 'preact';
import { needsAttention } from '../health/attention';
import { Logo } from '../parts/logo';
import { linkTo } from '../state/address';
import { usePage } from '../state/page';
import { Menu } from './menu';

export function Header({ title }: { title: string }): JSX.Element {
  const { live, view, t, format, choices, parameters } = usePage();
  // A phone has room for five tabs.
  const hasMeeting = Boolean(live.meeting.shown);
  const tabs = hasMeeting
    ? (['board', 'meeting', 'driver', 'history', 'desk'] as const)
    : (['board', 'driver', 'history', 'health', 'desk'] as const);
  const isOfHistory =
    view === 'race' || view === 'season' || (view === 'meeting' && (!hasMeeting || parameters.id !== undefined));
  const current = isOfHistory ? 'history' : view.split('/')[0] || 'board';
  // Only a marshal can mend what is wrong, so only a marshal is told.
  const flagged = choices.token && needsAttention(live.health) && (hasMeeting ? 'desk' : 'health');
  return (
    <header>
      <div class="band">
        <div class="inside">
          <Logo />
          <h1>
            {title} <span>{format.dated(live.head.session)}</span>
          </h1>
          <Menu hasHealth={hasMeeting} />
        </div>
      </div>
      <nav class="inside">
        {tabs.map((tab) => (
          <a href={linkTo(tab === 'board' ? '' : tab)} aria-current={tab === current ? 'page' : undefined}>
            {t(`tab.${tab}`)}
            {tab === flagged && (
              <b class="bad" role="img" aria-label={t('health.attention')}>
                !
              </b>
            )}
          </a>
        ))}
      </nav>
    </header>
  );
}
