import type { JSX } from 'preact';
import type { SeasonSummary } from '../../nodes/contract/season';
import { linkTo } from '../state/address';
import { useFetched } from '../state/fetched';
import { usePage } from '../state/page';

/** The seasons, newest first. A club that has none sees nothing. */
export function SeasonList(): JSX.Element | null {
  const { t, live } = usePage();
  const seasons = useFetched<SeasonSummary[]>(live.head.season ? 'page/seasons' : null, live.head.season).value ?? [];
  if (seasons.length === 0) return null;
  return (
    <>
      <h2>{t('season.seasons')}</h2>
      <ul class="choices">
        {seasons.map(({ id, name }) => (
          <li key={id}>
            <a class="button" href={linkTo('season', { id: String(id) })}>
              {name}
            </a>
          </li>
        ))}
      </ul>
    </>
  );
}
