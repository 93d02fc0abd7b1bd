import type { JSX } from 'preact';
import { Choice } from '../parts/choice';
import { linkTo } from '../state/address';
import { LANGUAGE_NAMES } from '../state/choices';
import { usePage } from '../state/page';

/** What is seldom needed: the language, the colours, and the views that have no tab. */
export function Menu({ hasHealth }: { hasHealth: boolean }): JSX.Element {
  const { t, choices, choose, view } = usePage();
  const languages = (['en', 'de', 'ja'] as const).map((code) => [code, LANGUAGE_NAMES[code]] as const);
  const themes = (['auto', 'light', 'dark'] as const).map((theme) => [theme, t(`theme.${theme}`)] as const);
  return (
    <details class="more" key={view}>
      <summary aria-label={t('menu')}>
        <svg viewBox="0 0 20 20" aria-hidden="true">
          <path d="M2 4h16M2 10h16M2 16h16" />
        </svg>
      </summary>
      <div class="card">
        <Choice
          label={t('language')}
          options={languages}
          value={choices.language}
          onPick={(language) => choose({ language })}
        />
        <Choice label={t('theme')} options={themes} value={choices.theme} onPick={(theme) => choose({ theme })} />
        <div class="controls">
          <a class="button" href={linkTo('tv')}>
            {t('tv')}
          </a>
          {hasHealth && (
            <a class="button" href={linkTo('health')}>
              {t('tab.health')}
            </a>
          )}
        </div>
      </div>
    </details>
  );
}
