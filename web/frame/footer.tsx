import type { JSX } from 'preact';
import { Picker } from '../parts/picker';
import { linkTo } from '../state/address';
import { LANGUAGE_NAMES } from '../state/choices';
import { usePage } from '../state/page';

export function Footer(): JSX.Element {
  const { t, choices, choose } = usePage();
  const languages = (['en', 'de', 'ja'] as const).map((code) => [code, LANGUAGE_NAMES[code]] as const);
  const themes = (['auto', 'light', 'dark'] as const).map((theme) => [theme, t(`theme.${theme}`)] as const);
  return (
    <footer class="controls">
      <Picker
        label={t('language')}
        options={languages}
        value={choices.language}
        onPick={(language) => choose({ language })}
      />
      <Picker label={t('theme')} options={themes} value={choices.theme} onPick={(theme) => choose({ theme })} />
      <a class="button" href={linkTo('tv')}>
        {t('tv')}
      </a>
    </footer>
  );
}
