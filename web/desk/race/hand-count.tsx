import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { readDuration } from '../../../nodes/contract/duration';
import { readNumber } from '../../figures/commands';
import { usePage } from '../../state/page';
import { Action } from '../action';
import { Field } from '../field';
import { Form } from '../form';

/** Takes a car's laps and time from a count by hand. The fields start empty, so that no estimate is taken for one. */
export function HandCount({ race, transponder }: { race: number; transponder: string }): JSX.Element {
  const { t } = usePage();
  const [typed, setTyped] = useState({ laps: '', time: '' });
  const laps = readNumber(typed.laps.normalize('NFKC'));
  const seconds = readDuration(typed.time);
  return (
    <Form>
      <div class="row">
        <Field
          kind="number"
          label={t('race.countedLaps')}
          value={typed.laps}
          onType={(value) => setTyped({ ...typed, laps: value })}
        />
        <Field label={t('race.countedTime')} value={typed.time} onType={(time) => setTyped({ ...typed, time })} />
      </div>
      <Action
        isDefault
        label={t('race.takeCount')}
        isOff={!Number.isInteger(laps) || isNaN(seconds)}
        orders={[{ command: 'race', action: 'count', race, transponder, laps, seconds }]}
        onDone={() => setTyped({ laps: '', time: '' })}
      />
    </Form>
  );
}
