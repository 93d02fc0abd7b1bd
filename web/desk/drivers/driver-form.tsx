import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { DeskDrivers } from '../../../nodes/contract/desk';
import type { Driver } from '../../../nodes/contract/drivers';
import { findByName, transpondersOf } from '../../figures/drivers';
import { usePage } from '../../state/page';
import { Action } from '../action';
import { Field } from '../field';
import { EntryFields, type TypedEntry, asEntry, asTyped } from './entry-fields';
import { HearButton } from './hear-button';
import { WhatHappened } from './what-happened';

interface Props {
  driver: Driver;
  register: DeskDrivers;
  onDone: () => void;
}

/** Edits one driver. Typing another name turns the form into the question of what that means. */
export function DriverForm({ driver, register, onDone }: Props): JSX.Element {
  const { t } = usePage();
  const [name, setName] = useState(driver.name);
  const [spoken, setSpoken] = useState(driver.spoken);
  const [entries, setEntries] = useState<TypedEntry[]>(driver.entries.map(asTyped));
  const to = name.trim();
  const nameField = (
    <Field label={t('name')} value={name} onType={setName} known={register.drivers.map((each) => each.name)} />
  );

  if (to !== driver.name) {
    const other = findByName(register.drivers, to);
    const isMerger = other !== undefined && other.id !== driver.id;
    return (
      <>
        {nameField}
        {to !== '' &&
          transpondersOf(driver).map((transponder) => (
            <WhatHappened naming={{ transponder, name: to }} holder={driver.name} onDone={onDone} />
          ))}
        {to !== '' && (
          <div class="card">
            <p>{t(isMerger ? 'drivers.mergeHint' : 'drivers.renameHint', { from: driver.name, to })}</p>
            <Action
              label={t(isMerger ? 'drivers.merge' : 'drivers.rename')}
              orders={[{ command: 'rename', from: driver.name, to }]}
              onDone={onDone}
            />
          </div>
        )}
        <button onClick={onDone}>{t('desk.cancel')}</button>
      </>
    );
  }

  const saved = entries.map(asEntry);
  const own = transpondersOf({ entries: saved });
  const losers = register.drivers.filter(
    (each) => each.id !== driver.id && transpondersOf(each).some((transponder) => own.includes(transponder)),
  );
  return (
    <>
      {nameField}
      <Field label={t('spoken')} value={spoken} onType={setSpoken} />
      <EntryFields entries={entries} classes={register.classes} onChange={setEntries} />
      <div class="controls">
        <Action
          isPrimary
          label={t('drivers.save')}
          orders={[{ command: 'driver', driverId: driver.id, spoken, entries: saved }]}
          asks={
            losers.length > 0
              ? t('drivers.takesOver', { names: losers.map((each) => each.name).join(', ') })
              : undefined
          }
          onDone={onDone}
        />
        <HearButton words={spoken || name} />
        <button onClick={onDone}>{t('desk.cancel')}</button>
      </div>
    </>
  );
}
