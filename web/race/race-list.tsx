import type { JSX } from 'preact';
import type { RaceSummary } from '../../nodes/contract/race';
import { nameOf } from '../figures/format';
import { describeRules, raceTitle, stateText } from '../figures/race';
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
        {races.map((race) => (
          <li key={race.id}>
            <a class="button" href={linkTo(view, { id: String(race.id) })}>
              {raceTitle(race, t)}: <bdi>{race.winner ? nameOf(race.winner) : stateText(race, t)}</bdi>
              <small class="below">
                {race.winner && race.provisional && `${stateText(race, t)} · `}
                {race.local.slice(11)} · {describeRules(race, t)}
              </small>
              {race.holes.map((cause) => (
                <small class="below">⚠ {t(`note.${cause}`)}</small>
              ))}
            </a>
          </li>
        ))}
      </ul>
    </>
  );
}
