import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Order, RaceCorrection } from '../../../nodes/contract/commands';
import { readDuration } from '../../../nodes/contract/duration';
import type { RaceReport, Result } from '../../../nodes/contract/race';
import { readNumber } from '../../figures/commands';
import { nameOf, NOTHING } from '../../figures/format';
import { Choice } from '../../parts/choice';
import { usePage } from '../../state/page';
import { Action } from '../action';
import { Field } from '../field';
import { Form } from '../form';
import { DriverCorrection } from './driver-correction';
import { HandCount } from './hand-count';
import { LapCorrections } from './lap-corrections';

export type Correct = (correction: RaceCorrection) => Order[];

interface Props {
  car: Result;
  race: RaceReport;
  correct: Correct;
}

export function CarCorrections({ car, race, correct }: Props): JSX.Element {
  const { t } = usePage();
  const [penalty, setPenalty] = useState('10');
  const [crossing, setCrossing] = useState('');
  const [into, setInto] = useState('');
  const { transponder } = car;
  const crossingSeconds = /^[-−]/.test(crossing) ? -readDuration(crossing.slice(1)) : readDuration(crossing);
  const others = race.results.filter((each) => each !== car).map((each) => [each.transponder, nameOf(each)] as const);
  const hasLapZero = car.lineMs > 0 || (race.rules.start === 'staggered' && (car.place !== null || car.disqualified));
  return (
    <div class="card">
      <Form class="row">
        <Field kind="number" label={t('race.penaltySeconds')} value={penalty} onType={setPenalty} />
        <Action
          isDefault
          label={t('race.addTime')}
          orders={correct({ action: 'penalty', transponder, seconds: readNumber(penalty) })}
        />
      </Form>
      <div class="controls">
        <Action label={t('race.takeLap')} orders={correct({ action: 'penalty', transponder, laps: 1 })} />
        <Action
          label={t('race.disqualify')}
          isOff={car.disqualified}
          orders={correct({ action: 'disqualify', transponder })}
        />
        <Action label={t('race.drop')} orders={correct({ action: 'drop', transponder })} />
      </div>
      <Form class="row">
        <Field label={t('race.crossingTime')} value={crossing} onType={setCrossing} />
        <Action
          isDefault
          label={t('race.addCrossing')}
          isOff={isNaN(crossingSeconds)}
          orders={correct({ action: 'cross', transponder, seconds: crossingSeconds })}
          onDone={() => setCrossing('')}
        />
      </Form>
      {others.length > 0 && car.gridSlot === null && (
        <div class="row">
          <Choice label={t('race.sameCarAs')} options={[['', NOTHING], ...others]} value={into} onPick={setInto} />
          <Action
            label={t('race.merge')}
            isOff={into === ''}
            orders={correct({ action: 'merge', transponder, into })}
          />
        </div>
      )}
      <details>
        <summary>{t('race.byHand')}</summary>
        <HandCount race={race.id} transponder={transponder} />
      </details>
      <DriverCorrection car={car} race={race} correct={correct} />
      <LapCorrections car={car} hasLapZero={hasLapZero} correct={correct} />
    </div>
  );
}
