import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { ListedDriver } from '../../nodes/contract/desk';
import type { RecordLap } from '../../nodes/contract/laps';
import { useFetched } from '../state/fetched';
import { usePage } from '../state/page';
import { Action } from './action';
import { Field } from './field';

export function PrivacyScreen(): JSX.Element {
  const { t, freshness } = usePage();
  const listed = useFetched<ListedDriver[]>('desk/drivers', freshness).value ?? [];
  const recorded = useFetched<RecordLap[]>('page/records', freshness).value ?? [];
  const [typed, setTyped] = useState('');
  const name = typed.trim();
  const known = [...listed.map((each) => each.name), ...recorded.map(({ driver }) => driver ?? '')];
  const isKnown = known.some((each) => each.toLowerCase() === name.toLowerCase());
  return (
    <>
      <p>{t('privacy.hint')}</p>
      <Field label={t('name')} value={typed} onType={setTyped} known={known} />
      <Action
        label={t('privacy.remove')}
        orders={[{ command: 'forget', name }]}
        isOff={!name}
        asks={t(isKnown ? 'privacy.asks' : 'privacy.asksUnknown', { name })}
        onDone={() => setTyped('')}
      />
      <p class="dim">{t('privacy.rest')}</p>
    </>
  );
}
