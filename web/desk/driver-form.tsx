import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Order } from '../../nodes/contract/commands';
import type { ListedDriver } from '../../nodes/contract/desk';
import { usePage } from '../state/page';
import { Action } from './action';
import { Field } from './field';

/** A new name drops the spoken form and may bring a class, so both follow it. */
function ordersFor(to: ListedDriver, from: ListedDriver, command: 'name' | 'handover'): Order[] {
  const { transponder, name, spoken } = to;
  const isRenamed = name !== from.name;
  const orders: Order[] = isRenamed ? [{ command, transponder, name }] : [];
  if (to.class !== from.class || (isRenamed && to.class !== ''))
    orders.push({ command: 'class', transponder, class: to.class });
  if (spoken !== from.spoken || (isRenamed && spoken !== '')) orders.push({ command: 'spoken', transponder, spoken });
  return orders;
}

export function DriverForm({
  driver,
  known,
  onDone,
}: {
  driver: ListedDriver;
  known: ListedDriver[];
  onDone: () => void;
}): JSX.Element {
  const { t, live } = usePage();
  const [typed, setTyped] = useState(driver);
  const typeName = (name: string): void => {
    const match = known.find((each) => each.name !== '' && each.name === name.trim());
    setTyped({ ...typed, name, spoken: match?.spoken ?? '', class: match?.class || typed.class });
  };
  const next = { ...typed, name: typed.name.trim(), spoken: typed.spoken.trim(), class: typed.class.trim() };
  const isRenamed = next.name !== '' && next.name !== driver.name;
  return (
    <>
      <h3>
        {t('transponder')} {driver.transponder}
      </h3>
      <Field label={t('name')} value={typed.name} onType={typeName} known={known.map(({ name }) => name)} />
      <Field
        label={t('class')}
        value={typed.class}
        onType={(name) => setTyped({ ...typed, class: name })}
        known={known.map((each) => each.class)}
      />
      <Field label={t('spoken')} value={typed.spoken} onType={(spoken) => setTyped({ ...typed, spoken })} />
      <div class="controls">
        <Action isPrimary label={t('drivers.save')} orders={ordersFor(next, driver, 'name')} onDone={onDone} />
        {live.health.speaker && (
          <Action
            label={t('drivers.hear')}
            orders={[{ command: 'sayname', name: next.spoken || next.name }]}
            isOff={!next.spoken && !next.name}
          />
        )}
        <button onClick={onDone}>{t('desk.cancel')}</button>
      </div>
      <p class="dim">{t('drivers.saveHint')}</p>
      {isRenamed && (
        <>
          <Action label={t('drivers.handOver')} orders={ordersFor(next, driver, 'handover')} onDone={onDone} />
          <p class="dim">{t('drivers.handOverHint')}</p>
        </>
      )}
      {isRenamed && driver.name && (
        <Action
          label={t('drivers.rename')}
          orders={[{ command: 'rename', from: driver.name, to: next.name }]}
          asks={t('drivers.renameAsks', { from: driver.name, to: next.name })}
          onDone={onDone}
        />
      )}
    </>
  );
}
