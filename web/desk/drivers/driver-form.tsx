import type { JSX } from 'preact';
import type { DeskDrivers } from '../../../nodes/contract/desk';
import type { Driver } from '../../../nodes/contract/drivers';
import { findByName, transpondersOf } from '../../figures/drivers';
import { usePage } from '../../state/page';
import { Action } from '../action';
import { Field } from '../field';
import { Form } from '../form';
import { ClashNote, useTyped } from '../typed';
import { EntryFields } from './entry-fields';
import { HearButton } from './hear-button';
import { SaveDriver } from './save-driver';
import { useTypedDetails } from './typed-details';
import { WhatHappened } from './what-happened';

interface Props {
  driver: Driver;
  register: DeskDrivers;
  onDone: () => void;
}

/** Edits one driver. Typing another name turns the form into the question of what that means. */
export function DriverForm({ driver, register, onDone }: Props): JSX.Element {
  const { t } = usePage();
  const name = useTyped(driver.name);
  const typed = useTypedDetails(driver);
  const to = name.value.trim();
  const names = register.drivers.map((each) => each.name);
  return (
    <Form>
      <Field label={t('name')} value={name.value} onType={name.type} known={names} />
      <ClashNote label={t('name')} saved={name.clash} />
      {to !== driver.name && typed.isChanged && <p class="bad">⚠ {t('drivers.othersNotSaved')}</p>}
      {to !== '' && to !== driver.name && <Renaming driver={driver} register={register} to={to} onDone={onDone} />}
      {to === driver.name && (
        <>
          {driver.member !== undefined && (
            <p class="dim">
              {t('member')}: {driver.member}
            </p>
          )}
          <Field label={t('spoken')} value={typed.spoken} onType={(spoken) => typed.change({ spoken })} />
          <EntryFields
            entries={typed.entries}
            classes={register.classes}
            onChange={(entries) => typed.change({ entries })}
          />
          {typed.clashes.map(({ field, saved }) => (
            <ClashNote label={t(field)} saved={saved} />
          ))}
          <SaveDriver driver={driver} typed={typed} register={register} onDone={onDone} />
        </>
      )}
      <div class="controls">
        {to === driver.name && <HearButton words={typed.spoken || to} />}
        <button onClick={onDone}>{t('desk.cancel')}</button>
      </div>
      {to === driver.name && <Splitting driver={driver} onDone={onDone} />}
    </Form>
  );
}

function Renaming({ driver, register, to, onDone }: Props & { to: string }): JSX.Element {
  const { t } = usePage();
  const other = findByName(register.drivers, to);
  const isMerger = other !== undefined && other.id !== driver.id;
  return (
    <>
      {transpondersOf(driver).map((transponder) => (
        <WhatHappened naming={{ transponder, name: to }} holder={driver.name} onDone={onDone} />
      ))}
      <div class="card">
        <p>{t(isMerger ? 'drivers.mergeHint' : 'drivers.renameHint', { from: driver.name, to })}</p>
        <Action
          label={t(isMerger ? 'drivers.merge' : 'drivers.rename')}
          orders={[{ command: 'rename', from: driver.name, to }]}
          onDone={onDone}
        />
      </div>
    </>
  );
}

function Splitting({ driver, onDone }: Omit<Props, 'register'>): JSX.Element | null {
  const { t } = usePage();
  const transponders = transpondersOf(driver);
  if (transponders.length < 2) return null;
  return (
    <details>
      <summary>{t('drivers.split')}</summary>
      <p class="dim">{t('drivers.splitHint')}</p>
      <div class="controls">
        {transponders.map((transponder) => (
          <Action label={transponder} orders={[{ command: 'split', transponder, name: '' }]} onDone={onDone} />
        ))}
      </div>
    </details>
  );
}
