import type { JSX } from 'preact';
import type { Fetched } from '../state/fetched';
import { type TextKey, usePage } from '../state/page';

/** Stands where a list has nothing to show, and says why. */
export function Empty({ of, text = 'noLaps' }: { of?: Fetched<unknown>; text?: TextKey }): JSX.Element {
  const { t } = usePage();
  return <p class="empty">{t(of?.hasFailed ? 'loadFailed' : of && of.value === undefined ? 'loading' : text)}</p>;
}
