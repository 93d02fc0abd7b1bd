import type { JSX } from 'preact';
import type { RaceSummary } from '../../nodes/contract/race';
import { nameOf } from '../figures/format';
import { describeRules } from '../figures/race';
import { linkTo, queryOf } from '../state/address';
import { useFetched } from '../state/fetched';
import { usePage } from '../state/page';

/** A session's races. Each leads to `view`. */
export function RaceList({ session, view }: { session: string; view: string }): JSX.Element | null {
  const { t, freshness, live } = usePage();
  const races =
    useFetched<RaceSummary[]>(`page/races${queryOf({ session })}`, `${freshness} ${live.race.shown?.state}`).value ??
    [];
  if (races.length === 0) return null;
  return (
    <>
      <h2>{t('race.races')}</h2>
      <ul class="choices">
        {races.map(({ id, state, rules, local, winner }) => (
          <li key={id}>
            <a class="button" href={linkTo(view, { id: String(id) })}>
              {t('race.number', { id })}: <bdi>{winner ? nameOf(winner) : t(`race.${state}`)}</bdi>
              <small class="below">
                {local.slice(11)} · {describeRules(rules, t)}
              </small>
            </a>
          </li>
        ))}
      </ul>
    </>
  );
}
