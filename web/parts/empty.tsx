import type { JSX } from 'preact';
import type { Fetched } from '../state/fetched';
import { type TextKey, usePage } from '../state/page';

/** Stands where a list has nothing to show, and says why. */
export function Empty({ of, text = 'noLaps' }: { of?: Fetched<unknown>; text?: TextKey }): JSX.Element {
  const { t } = usePage();
  if (of?.hasFailed) return <p class="empty">{t('loadFailed')}</p>;
  const isLoading = of !== undefined && of.value === undefined;
  return <p class="empty">{t(isLoading ? 'loading' : text)}</p>;
}
