import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { DeskDrivers } from '../../../nodes/contract/desk';
import type { Driver } from '../../../nodes/contract/drivers';
import { describeEntry, searchDrivers, transpondersOf } from '../../figures/drivers';
import { linkTo } from '../../state/address';
import { usePage } from '../../state/page';
import { Field } from '../field';
import { ClassRenaming } from './class-renaming';
import { ListDownloads } from './list-downloads';
import { NamelessCars } from './nameless-cars';
import { Respellings } from './respellings';

const SHOWN = 100;

export function DriverList({ register }: { register: DeskDrivers }): JSX.Element {
  const { t } = usePage();
  const [search, setSearch] = useState('');
  const found = searchDrivers(register.drivers, search);
  const typed = search.trim();
  const isNewTransponder = found.length === 0 && /^\S*\d\S*$/.test(typed);
  const detailsOf = (driver: Driver): string => {
    const transponders = transpondersOf(driver).join(' · ') || t('drivers.noTransponder');
    const member = driver.member && `${t('member')} ${driver.member}`;
    return [...driver.entries.map(describeEntry), transponders, member].filter(Boolean).join(' · ');
  };
  return (
    <>
      <Field label={t('drivers.search')} value={search} onType={setSearch} />
      {typed === '' && <Respellings />}
      {typed === '' && <NamelessCars />}
      <h3>{t('drivers.named')}</h3>
      {found.length === 0 && !isNewTransponder && <p class="dim">{t('desk.none')}</p>}
      <ul class="choices">
        {isNewTransponder && (
          <li>
            <a class="button" href={linkTo('desk/drivers', { transponder: typed })}>
              {t('drivers.add', { transponder: typed })}
            </a>
          </li>
        )}
        {found.slice(0, SHOWN).map((driver) => (
          <li key={driver.id}>
            <a class="button" href={linkTo('desk/drivers', { driver: driver.id })}>
              <bdi>{driver.name}</bdi>
              <small class="below">{detailsOf(driver)}</small>
            </a>
          </li>
        ))}
      </ul>
      {found.length > SHOWN && <p class="dim">{t('drivers.more', { count: found.length - SHOWN })}</p>}
      <h3>{t('desk.roster')}</h3>
      <div class="controls">
        <a class="button" href={linkTo('desk/roster')}>
          {t('drivers.readList')}
        </a>
        {register.drivers.length > 0 && <ListDownloads />}
      </div>
      {register.classes.length > 0 && <ClassRenaming classes={register.classes} />}
    </>
  );
}
