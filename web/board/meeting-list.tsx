import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { MeetingSummary } from '../../nodes/contract/meeting';
import { linkTo, queryOf } from '../state/address';
import { useFetched } from '../state/fetched';
import { usePage } from '../state/page';

const SHOWN = 5;

/** The meetings, newest first. A club that only practises has none, and sees nothing. */
export function MeetingList(): JSX.Element | null {
  const { t, format, freshness, live, language } = usePage();
  const [showsAll, setShowsAll] = useState(false);
  const meetings = useFetched<MeetingSummary[]>('meetings', freshness).value ?? [];
  if (meetings.length === 0) return null;
  return (
    <>
      <h2>{t('meeting.meetings')}</h2>
      <ul class="choices">
        {meetings.slice(0, showsAll ? undefined : SHOWN).map(({ id, name, local, classes }) => (
          <li key={id}>
            <a class="button" href={linkTo('meeting', { id: String(id) })}>
              {[name, format.dated(local)].filter(Boolean).join(' · ')}
              <small class="below">{classes.join(' · ')}</small>
            </a>
          </li>
        ))}
      </ul>
      {!showsAll && meetings.length > SHOWN && <button onClick={() => setShowsAll(true)}>{t('showAll')}</button>}
      {!live.head.season && (
        <p>
          <a class="button" download href={`results.zip${queryOf({ language })}`}>
            ↓ {t('season.website')}
          </a>
        </p>
      )}
    </>
  );
}
