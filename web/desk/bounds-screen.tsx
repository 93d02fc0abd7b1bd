import type { JSX } from 'preact';
import { readNumber } from '../figures/commands';
import { usePage } from '../state/page';
import { Action } from './action';
import { useDesk } from './desk';
import { Field } from './field';
import { Form } from './form';
import { Histogram } from './histogram';
import { ClashNote, useTyped } from './typed';

export function BoundsScreen(): JSX.Element {
  const { t, live } = usePage();
  const { state } = useDesk();
  const { bounds } = state;
  const { advice } = live.health;
  if (!bounds) return <p>{t('desk.noNode', { node: 'amb-lap-pair' })}</p>;
  return (
    <>
      <Histogram bounds={bounds} />
      {advice ? (
        <Action
          isPrimary
          label={t('bounds.take', { seconds: advice.suggested })}
          orders={[{ command: 'shortestlap', seconds: advice.suggested }]}
        />
      ) : (
        <p class="dim">{t('bounds.hint')}</p>
      )}
      <BoundForm bound="shortest" seconds={bounds.shortest} />
      <BoundForm bound="longest" seconds={bounds.longest} />
    </>
  );
}

function BoundForm({ bound, seconds }: { bound: 'shortest' | 'longest'; seconds: number }): JSX.Element {
  const { t, format } = usePage();
  const typed = useTyped(format.number(seconds));
  return (
    <>
      <Form class="row">
        <Field kind="number" label={t(`bounds.${bound}`)} value={typed.value} onType={typed.type} />
        <Action
          isDefault
          label={t('desk.set')}
          orders={[{ command: `${bound}lap`, seconds: readNumber(typed.value) }]}
          isOff={!typed.changed}
          onDone={typed.reset}
        />
      </Form>
      <ClashNote label={t(`bounds.${bound}`)} saved={typed.clash} />
    </>
  );
}
