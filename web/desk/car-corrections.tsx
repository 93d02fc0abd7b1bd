import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Order, RaceCorrection } from '../../nodes/contract/commands';
import type { Result } from '../../nodes/contract/race';
import { readNumber } from '../figures/commands';
import { lapOf } from '../figures/race';
import { usePage } from '../state/page';
import { Action } from './action';
import { Field } from './field';

const SHOWN_LAPS = 300;

export function CarCorrections({
  car,
  correct,
}: {
  car: Result;
  correct: (correction: RaceCorrection) => Order[];
}): JSX.Element {
  const { t, format } = usePage();
  const [seconds, setSeconds] = useState('10');
  const [chosen, choose] = useState<ReturnType<typeof lapOf>>();
  const { transponder } = car;
  return (
    <div class="card">
      <div class="row">
        <Field kind="number" label={t('race.penaltySeconds')} value={seconds} onType={setSeconds} />
        <Action
          label={t('race.addTime')}
          orders={correct({ action: 'penalty', transponder, seconds: readNumber(seconds) })}
        />
      </div>
      <div class="controls">
        <Action label={t('race.takeLap')} orders={correct({ action: 'penalty', transponder, laps: 1 })} />
        <Action
          label={t('race.disqualify')}
          isOff={car.place === null}
          orders={correct({ action: 'disqualify', transponder })}
        />
      </div>
      <p class="dim">{t('race.lapHint')}</p>
      <ol class="laps">
        {car.lapsMs
          .map((lapMs, index) => (
            <li class="tap">
              <button aria-pressed={chosen?.lap === index + 1} onClick={() => choose(lapOf(car, index + 1))}>
                <small>{index + 1}</small>
                {format.time(lapMs)}
              </button>
            </li>
          ))
          .slice(-SHOWN_LAPS)}
      </ol>
      {chosen && (
        <div class="toast chosen">
          <span>
            {t('lap')} {chosen.lap}
          </span>
          <Action
            label={t('race.split')}
            orders={correct({ action: 'add', ...chosen })}
            onDone={() => choose(undefined)}
          />
          <Action
            label={t('race.remove')}
            orders={correct({ action: 'remove', ...chosen })}
            onDone={() => choose(undefined)}
          />
          <button aria-label={t('desk.cancel')} onClick={() => choose(undefined)}>
            ×
          </button>
        </div>
      )}
    </div>
  );
}
