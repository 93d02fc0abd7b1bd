import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { Picker } from '../../parts/picker';
import { usePage } from '../../state/page';
import { Action } from '../action';
import { Field } from '../field';
import { Form } from '../form';

export function ClassRenaming({ classes }: { classes: string[] }): JSX.Element {
  const { t } = usePage();
  const [picked, pick] = useState('');
  const [to, setTo] = useState('');
  const from = classes.includes(picked) ? picked : (classes[0] ?? '');
  return (
    <details>
      <summary>{t('drivers.renameClass')}</summary>
      <Picker label={t('class')} options={classes.map((name) => [name, name])} value={from} onPick={pick} />
      <Form class="row">
        <Field label={t('drivers.newClassName')} value={to} onType={setTo} />
        <Action
          isDefault
          label={t('desk.set')}
          orders={[{ command: 'renameclass', from, to }]}
          isOff={!to.trim()}
          onDone={() => setTo('')}
        />
      </Form>
    </details>
  );
}
