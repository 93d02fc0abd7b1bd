import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { ListedDriver } from '../../nodes/contract/desk';
import { clock } from '../figures/format';
import { useFetched } from '../state/fetched';
import { usePage } from '../state/page';
import { useDesk } from './desk';
import { DriverForm } from './driver-form';
import { Field } from './field';

const SHOWN = 60;

export function DriversScreen(): JSX.Element {
  const { t, freshness } = usePage();
  const { state } = useDesk();
  const known = useFetched<ListedDriver[]>('desk/drivers', freshness).value ?? [];
  const [chosen, choose] = useState<ListedDriver>();
  const [search, setSearch] = useState('');
  // The form stands alone, since the list moves with every crossing.
  if (chosen) return <DriverForm driver={chosen} known={known} onDone={() => choose(undefined)} />;

  const all: (ListedDriver & { agoMs?: number | null })[] = [
    ...state.heard,
    ...known.filter(({ transponder }) => !state.heard.some((each) => each.transponder === transponder)),
  ];
  const typed = search.trim();
  const found = all.filter(({ transponder, name }) =>
    `${transponder} ${name}`.toLowerCase().includes(typed.toLowerCase()),
  );
  if (found.length === 0 && /^\S*\d\S*$/.test(typed))
    found.push({ transponder: typed, name: '', spoken: '', class: '' });
  const list = (drivers: typeof all): JSX.Element => (
    <ul class="choices">
      {drivers.slice(0, SHOWN).map((driver) => (
        <li key={driver.transponder}>
          <button onClick={() => choose(driver)}>
            <bdi>{driver.name || driver.transponder}</bdi>
            <small class="below">
              {[
                driver.name && driver.transponder,
                driver.class,
                typeof driver.agoMs === 'number' && t('drivers.ago', { time: clock(Math.floor(driver.agoMs / 1000)) }),
              ]
                .filter(Boolean)
                .join(' · ')}
            </small>
          </button>
        </li>
      ))}
    </ul>
  );
  const unnamed = found.filter(({ name }) => !name);
  return (
    <>
      <Field label={t('drivers.search')} value={search} onType={setSearch} />
      <h3>{t('drivers.unnamed')}</h3>
      {unnamed.length > 0 ? list(unnamed) : <p class="dim">{t('desk.none')}</p>}
      <h3>{t('drivers.named')}</h3>
      {list(found.filter(({ name }) => name))}
    </>
  );
}
