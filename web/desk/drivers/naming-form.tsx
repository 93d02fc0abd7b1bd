import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Naming } from '../../../nodes/contract/commands';
import type { DeskDrivers } from '../../../nodes/contract/desk';
import { findByName, hasTransponder } from '../../figures/drivers';
import { usePage } from '../../state/page';
import { Action } from '../action';
import { useDesk } from '../desk';
import { Field } from '../field';
import { Form } from '../form';
import { HearButton } from './hear-button';
import { WhatHappened } from './what-happened';

interface Props {
  transponder: string;
  register: DeskDrivers;
  onDone: () => void;
}

/** Gives a name to a transponder that has none. */
export function NamingForm({ transponder, register, onDone }: Props): JSX.Element {
  const { t } = usePage();
  const heard = useDesk().state.heard.find((car) => car.transponder === transponder);
  const [name, setName] = useState('');
  const [details, setDetails] = useState<Pick<Naming, 'class' | 'carNumber' | 'spoken'>>({});
  const known = findByName(register.drivers, name);
  const className = details.class ?? known?.entries[0]?.class ?? heard?.class ?? '';
  const carNumber = details.carNumber ?? known?.entries.find((entry) => entry.class === className)?.carNumber ?? '';
  const spoken = details.spoken ?? known?.spoken ?? '';
  // A known driver brings all their classes along, unless the marshal has typed one.
  const isEntryTyped = details.class !== undefined || details.carNumber !== undefined;
  const naming = { transponder, name, spoken: details.spoken, ...(isEntryTyped && { class: className, carNumber }) };
  // Another marshal may have named it since this form was opened.
  const holder = heard?.driver ?? register.drivers.find((driver) => hasTransponder(driver, transponder))?.name;
  const isTaken = holder !== undefined && name.trim() !== '' && holder !== known?.name;

  return (
    <Form>
      <h3>
        {t('transponder')} {transponder}
      </h3>
      <Field label={t('name')} value={name} onType={setName} known={register.drivers.map((driver) => driver.name)} />
      <div class="row">
        <Field
          label={t('class')}
          value={className}
          onType={(typed) => setDetails({ ...details, class: typed })}
          known={register.classes}
        />
        <Field
          label={t('carNumber')}
          value={carNumber}
          onType={(typed) => setDetails({ ...details, carNumber: typed })}
        />
      </div>
      <Field label={t('spoken')} value={spoken} onType={(typed) => setDetails({ ...details, spoken: typed })} />
      {isTaken && <WhatHappened naming={naming} holder={holder} onDone={onDone} />}
      <div class="controls">
        {!isTaken && (
          <Action
            isPrimary
            isDefault
            label={t('drivers.save')}
            orders={[{ command: 'name', ...naming }]}
            isOff={!name.trim()}
            onDone={onDone}
          />
        )}
        <HearButton words={spoken || name} />
        <button onClick={onDone}>{t('desk.cancel')}</button>
      </div>
      {!isTaken && (
        <>
          <p class="dim">{t('drivers.saveHint')}</p>
          <Action
            label={t('drivers.fromNowOn')}
            orders={[{ command: 'handover', ...naming }]}
            isOff={!name.trim()}
            onDone={onDone}
          />
        </>
      )}
    </Form>
  );
}
