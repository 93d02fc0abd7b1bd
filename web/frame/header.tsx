import type { JSX } from 'preact';
import { needsAttention } from '../health/attention';
import { linkTo } from '../state/address';
import { usePage } from '../state/page';

const TABS = ['board', 'driver', 'history', 'health', 'desk'] as const;

export function Header({ title }: { title: string }): JSX.Element {
  const { live, view, t } = usePage();
  const current = TABS.find((tab) => view.startsWith(tab)) ?? (view === 'race' ? 'history' : 'board');
  return (
    <header>
      <h1>
        {title} <span>{live.head.session}</span>
      </h1>
      <nav>
        {TABS.map((tab) => (
          <a href={linkTo(tab === 'board' ? '' : tab)} aria-current={tab === current ? 'page' : undefined}>
            {t(`tab.${tab}`)}
            {tab === 'health' && needsAttention(live.health) && (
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
