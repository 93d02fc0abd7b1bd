import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Result } from '../../nodes/contract/race';
import { usePage } from '../state/page';
import { Action } from './action';
import { Field } from './field';

const SHOWN_LAPS = 300;

export function CarCorrections({
  car,
  correction,
}: {
  car: Result;
  correction: (words: string) => { lines: string[]; undo: string[] };
}): JSX.Element {
  const { t, format } = usePage();
  const [seconds, setSeconds] = useState('10');
  const [lap, setLap] = useState(0);
  const { transponder } = car;
  return (
    <div class="card">
      <div class="row">
        <Field kind="number" label={t('race.penaltySeconds')} value={seconds} onType={setSeconds} />
        <Action label={t('race.addTime')} {...correction(`penalty ${transponder} seconds=${seconds.trim()}`)} />
      </div>
      <div class="controls">
        <Action label={t('race.takeLap')} {...correction(`penalty ${transponder} laps=1`)} />
        <Action label={t('race.disqualify')} isOff={car.place === null} {...correction(`disqualify ${transponder}`)} />
      </div>
      <p class="dim">{t('race.lapHint')}</p>
      <ol class="laps">
        {car.lapsMs
          .map((lapMs, index) => (
            <li class="tap">
              <button aria-pressed={lap === index + 1} onClick={() => setLap(index + 1)}>
                <small>{index + 1}</small>
                {format.time(lapMs)}
              </button>
            </li>
          ))
          .slice(-SHOWN_LAPS)}
      </ol>
      {lap > 0 && (
        <div class="toast chosen">
          <span>
            {t('lap')} {lap}
          </span>
          <Action label={t('race.split')} {...correction(`add ${transponder} ${lap}`)} onDone={() => setLap(0)} />
          <Action label={t('race.remove')} {...correction(`remove ${transponder} ${lap}`)} onDone={() => setLap(0)} />
          <button aria-label={t('desk.cancel')} onClick={() => setLap(0)}>
            ×
          </button>
        </div>
      )}
    </div>
  );
}
