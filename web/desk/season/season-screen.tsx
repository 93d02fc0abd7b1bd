import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { MeetingSummary } from '../../../nodes/contract/meeting';
import type { SeasonReport } from '../../../nodes/contract/season';
import { Empty } from '../../parts/empty';
import { linkTo } from '../../state/address';
import { useFetched } from '../../state/fetched';
import { usePage } from '../../state/page';
import { useSeason } from '../../state/season';
import { Action } from '../action';
import { useDesk } from '../desk';
import { HandPoints } from './hand-points';
import { SeasonForm, seasonOrders } from './season-form';

const SHOWN = 10;

/** The meetings, newest first. Those that are ticked are the season's rounds. */
function Rounds({ season }: { season: SeasonReport }): JSX.Element {
  const { t, format, freshness } = usePage();
  const [showsAll, setShowsAll] = useState(false);
  const meetings = useFetched<MeetingSummary[]>('meetings', freshness).value ?? [];
  return (
    <>
      <p class="dim">{t('scale.roundsHint')}</p>
      <div class="controls ticks">
        {meetings.slice(0, showsAll ? undefined : SHOWN).map(({ id, name, local }) => {
          const isRound = season.rounds.some(({ meeting }) => meeting === id);
          return (
            <Action
              key={id}
              label={[name, format.dated(local)].filter(Boolean).join(' · ')}
              isPressed={isRound}
              orders={seasonOrders({ action: isRound ? 'remove' : 'add', meeting: id })}
            />
          );
        })}
      </div>
      {!showsAll && meetings.length > SHOWN && <button onClick={() => setShowsAll(true)}>{t('showAll')}</button>}
    </>
  );
}

export function SeasonScreen(): JSX.Element {
  const { t, live } = usePage();
  const season = useSeason().value;
  if (!useDesk().state.rules) return <p>{t('desk.noNode', { node: 'amb-race' })}</p>;
  if (live.head.season && !season) return <Empty text="loading" />;
  if (season?.state !== 'running') return <SeasonForm key="new" season={undefined} />;
  return (
    <>
      <h3>{season.name}</h3>
      <p>
        <a class="button" href={linkTo('season')}>
          {t('scale.show')}
        </a>
      </p>
      <h3>{t('meeting.meetings')}</h3>
      <Rounds season={season} />
      <details>
        <summary>{t('scale.byHand')}</summary>
        <HandPoints season={season} />
      </details>
      <details>
        <summary>{t('race.settings')}</summary>
        <SeasonForm season={season} />
      </details>
      <p>
        <Action label={t('scale.end')} orders={seasonOrders({ action: 'end' })} asks={t('scale.endAsks')} />
      </p>
    </>
  );
}
