import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Result } from '../../../nodes/contract/race';
import { lapOf } from '../../figures/race';
import { Picker } from '../../parts/picker';
import { usePage } from '../../state/page';
import { Action } from '../action';
import { useDesk } from '../desk';
import type { Correct } from './car-corrections';

const SHOWN_LAPS = 300;
const PARTS = [3, 4, 5, 6, 7, 8, 9, 10];

interface Props {
  car: Result;
  hasLapZero: boolean;
  correct: Correct;
}

/** A car's laps. A tap on one offers to split it, or to remove the crossing that ended it. */
export function LapCorrections({ car, hasLapZero, correct }: Props): JSX.Element {
  const { t, format } = usePage();
  const { act } = useDesk();
  const [chosen, choose] = useState<ReturnType<typeof lapOf>>();
  const close = (): void => choose(undefined);
  const laps = [car.lineMs, ...car.lapsMs].map((ms, lap) => ({ ms, lap })).slice(hasLapZero ? 0 : 1);
  const split = (parts: string): void => {
    if (chosen) void act(correct({ action: 'add', ...chosen, parts: Number(parts) })).then(close);
  };
  return (
    <>
      {laps.length > 0 && <p class="dim">{t('race.lapHint')}</p>}
      <ol class="laps">
        {laps.slice(-SHOWN_LAPS).map(({ ms, lap }) => (
          <li class="tap">
            <button aria-pressed={chosen?.lap === lap} onClick={() => choose(lapOf(car, lap))}>
              <small>{lap}</small>
              {format.time(ms)}
            </button>
          </li>
        ))}
      </ol>
      {chosen && (
        <div class="toast chosen">
          <span>
            {t('lap')} {chosen.lap}
          </span>
          {chosen.lap > 0 && (
            <Action label={t('race.split')} orders={correct({ action: 'add', ...chosen })} onDone={close} />
          )}
          {chosen.lap > 0 && (
            <Picker
              label={t('race.moreLaps')}
              options={[
                ['', t('race.moreLaps')],
                ...PARTS.map((count) => [String(count), t('answer.split', { count })] as const),
              ]}
              value=""
              onPick={split}
            />
          )}
          <Action
            label={t(chosen.lap > 0 ? 'race.remove' : 'answer.falseCrossing')}
            orders={correct({ action: 'remove', ...chosen })}
            onDone={close}
          />
          <button aria-label={t('desk.cancel')} onClick={close}>
            ×
          </button>
        </div>
      )}
    </>
  );
}
