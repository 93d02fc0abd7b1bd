import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { clock } from '../../figures/format';
import { linkTo } from '../../state/address';
import { usePage } from '../../state/page';
import { useDesk } from '../desk';

const SHOWN = 30;

/** Lists the transponders that have crossed and have no name. The rows stay where they are until the marshal asks. */
export function NamelessCars(): JSX.Element {
  const { t } = usePage();
  const { heard } = useDesk().state;
  const nameless = heard.filter(({ driver }) => driver === null).map(({ transponder }) => transponder);
  const [shown, setShown] = useState(nameless);
  const newCount = nameless.filter((transponder) => !shown.includes(transponder)).length;

  const detailsOf = (transponder: string): string => {
    const car = heard.find((each) => each.transponder === transponder);
    if (car?.driver) return `✓ ${car.driver}`;
    return typeof car?.agoMs === 'number'
      ? t('drivers.ago', { time: clock(Math.floor(car.agoMs / 1000)) })
      : t('drivers.earlier');
  };
  return (
    <>
      <div class="heading-row">
        <h3>{t('drivers.unnamed')}</h3>
        <button class={newCount > 0 ? 'primary' : 'unseen'} onClick={() => setShown(nameless)}>
          {t('drivers.showNew', { count: newCount })}
        </button>
      </div>
      {shown.length === 0 && <p class="dim">{t('desk.none')}</p>}
      <ul class="choices nameless">
        {shown.slice(0, SHOWN).map((transponder) => (
          <li key={transponder}>
            <a class="button" href={linkTo('desk/drivers', { transponder })}>
              {transponder}
              <small class="below">{detailsOf(transponder)}</small>
            </a>
          </li>
        ))}
      </ul>
    </>
  );
}
