import type { JSX } from 'preact';
import { usePage } from '../state/page';

/** Over plain http, Chrome holds back a ZIP or a web page behind a warning that is easy to miss. */
export function KeepHint(): JSX.Element | null {
  const { t } = usePage();
  return window.isSecureContext ? null : <p class="dim on-screen">{t('keepHint')}</p>;
}
