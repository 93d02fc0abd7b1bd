import type { JSX } from 'preact';
import { usePage } from '../../state/page';
import { Action } from '../action';
import { Field } from '../field';
import { Form } from '../form';
import { ClashNote, useTyped } from '../typed';
import { meetingOrders } from './meeting-controls';

export function MeetingName({ name }: { name: string }): JSX.Element {
  const { t } = usePage();
  const typed = useTyped(name);
  return (
    <Form>
      <Field label={t('plan.name')} value={typed.value} onType={typed.type} />
      <ClashNote label={t('plan.name')} saved={typed.clash} />
      {typed.changed !== undefined && (
        <Action
          isDefault
          label={t('plan.rename')}
          orders={meetingOrders({ action: 'name', name: typed.changed })}
          onDone={typed.reset}
        />
      )}
    </Form>
  );
}
