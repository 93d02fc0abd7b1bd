import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { usePage } from '../state/page';
import { Action } from './action';
import { useDrivers } from './desk';
import { Field } from './field';
import { Form } from './form';

export function PrivacyScreen(): JSX.Element {
  const { t } = usePage();
  const known = useDrivers()?.drivers.map((driver) => driver.name) ?? [];
  const [typed, setTyped] = useState('');
  const name = typed.trim();
  const isKnown = known.some((each) => each.toLowerCase() === name.toLowerCase());
  return (
    <Form>
      <p>{t('privacy.hint')}</p>
      <Field label={t('name')} value={typed} onType={setTyped} known={known} />
      <Action
        isDefault
        label={t('privacy.remove')}
        orders={[{ command: 'forget', name }]}
        isOff={!name}
        asks={t(isKnown ? 'privacy.asks' : 'privacy.asksUnknown', { name })}
        onDone={() => setTyped('')}
      />
      <p class="dim">{t('privacy.rest')}</p>
    </Form>
  );
}
