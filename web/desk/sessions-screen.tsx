import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { SessionPicker } from '../parts/session-picker';
import { usePage } from '../state/page';
import { Action } from './action';
import { Field } from './field';
import { Form } from './form';

export function SessionsScreen(): JSX.Element {
  const { t, live, format } = usePage();
  const [label, setLabel] = useState('');
  const [picked, pick] = useState<string>();
  const { session } = live.head;
  return (
    <>
      <p>
        {t('sessions.running')}{' '}
        <b>
          <bdi>{format.dated(session)}</bdi>
        </b>
      </p>
      <Action label={t('sessions.end')} orders={[{ command: 'endsession', label: session }]} />
      <h3>{t('sessions.new')}</h3>
      <Form class="row">
        <Field label={t('name')} value={label} onType={setLabel} />
        <Action
          isDefault
          isPrimary
          label={t('sessions.start')}
          orders={[{ command: 'session', label }]}
          isOff={!label.trim()}
          onDone={() => setLabel('')}
        />
      </Form>
      <h3>{t('sessions.earlier')}</h3>
      <div class="controls">
        <SessionPicker value={picked ?? session} onPick={pick} />
        <Action
          label={t('sessions.reopen')}
          orders={[{ command: 'session', label: picked ?? session }]}
          isOff={!picked || picked === session}
        />
      </div>
      <p class="dim">{t('sessions.reopenHint')}</p>
      <h3>{t('sessions.layout')}</h3>
      <Action
        label={t('sessions.newLayout')}
        orders={[{ command: 'resetrecords' }, { command: 'endsession', label: session }]}
        asks={t('sessions.layoutAsks')}
        isFinal
      />
    </>
  );
}
