import type { JSX } from 'preact';
import type { Order } from '../../../nodes/contract/commands';
import type { Respelling } from '../../../nodes/contract/drivers';
import { usePage } from '../../state/page';
import { Action } from '../action';
import { useDesk } from '../desk';
import { Settling } from '../settling';

const SHOWN = 5;

const twoDrivers = ({ from, to }: Respelling): Order => ({ command: 'twodrivers', from, to });

/** The list's spelling stays, unless it is only the earlier one with a namesake's number. */
function merger({ from, to }: Respelling): Order {
  return to.startsWith(`${from} (`) ? { command: 'rename', from: to, to: from } : { command: 'rename', from, to };
}

/** Asks, of each name that a list has changed, whether it has mended a typo. */
export function Respellings(): JSX.Element {
  const { t } = usePage();
  const { respellings } = useDesk().state;
  return (
    <Settling of={respellings.map(({ to }) => to).join()}>
      {respellings.slice(0, SHOWN).map((each) => (
        <div class="card question" key={`${each.from} ${each.to}`}>
          <p>
            {each.transponder && `${each.transponder}: `}
            {t('drivers.respelt', { ...each })}
          </p>
          <div class="controls">
            <Action label={t('drivers.merge')} orders={[merger(each)]} />
            <Action label={t('drivers.twoPeople')} orders={[twoDrivers(each)]} />
          </div>
        </div>
      ))}
      {respellings.length > 1 && (
        <p>
          <Action
            label={t('drivers.allChangedHands', { count: respellings.length })}
            orders={respellings.map(twoDrivers)}
          />
        </p>
      )}
    </Settling>
  );
}
