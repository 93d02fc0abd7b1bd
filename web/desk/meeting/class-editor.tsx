import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Order } from '../../../nodes/contract/commands';
import type { Who } from '../../../nodes/contract/laps';
import { type ClassReport, finalLetter } from '../../../nodes/contract/meeting';
import { carsOfRegister } from '../../figures/drivers';
import { nameOf } from '../../figures/format';
import { personKey } from '../../../nodes/contract/names';
import { offeredCars } from '../../figures/race-form';
import { isSameClass } from '../../figures/ranking';
import { ClassNotes } from '../../meeting/class-result';
import { CarName } from '../../parts/car-name';
import { Choice } from '../../parts/choice';
import { usePage } from '../../state/page';
import { Action } from '../action';
import { useDesk, useDrivers } from '../desk';
import { Field } from '../field';
import { Form } from '../form';
import { CarPicker, useCheckIn } from './car-picker';
import { meetingOrders } from './meeting-controls';

const numbersTo = (count: number): number[] => Array.from({ length: count }, (_, index) => index + 1);

function EntryEditor({ own, car }: { own: ClassReport; car: ClassReport['entries'][number] }): JSX.Element {
  const { t } = usePage();
  const { act } = useDesk();
  const which = { transponder: car.transponder, class: own.class, entry: car.entry };
  const heats = numbersTo(Math.max(...own.entries.map(({ heat }) => heat)) + 1).map(
    (number) => [String(number), t('meeting.heat', { number })] as const,
  );
  const finals = numbersTo(own.finalSizes.length).map(
    (final) => [String(final), t('meeting.final', { letter: finalLetter(final) })] as const,
  );
  const move = (to: { heat?: number; final?: number }): void =>
    void act(meetingOrders({ action: 'move', ...which, ...to }));
  return (
    <div class="card">
      <div class="row">
        <Choice
          label={t('meeting.inHeat')}
          options={heats}
          value={String(car.heat)}
          onPick={(heat) => move({ heat: Number(heat) })}
        />
        {finals.length > 1 && (
          <Choice
            label={t('meeting.inFinal')}
            options={finals}
            value={String(car.final)}
            onPick={(final) => move({ final: Number(final) })}
          />
        )}
      </div>
      <Action label={t('meeting.withdraw')} orders={meetingOrders({ action: 'withdraw', ...which })} />
    </div>
  );
}

/** A planned class: its entries, its rounds, and the sizes of its finals. */
export function ClassEditor({ own }: { own: ClassReport }): JSX.Element {
  const { t } = usePage();
  const { act } = useDesk();
  const register = useDrivers();
  const heard = useCheckIn()?.cars ?? [];
  const [chosen, choose] = useState<number>();
  const [typedSizes, setSizes] = useState<string>();
  const sizes = typedSizes ?? own.finalSizes.join(', ');
  const enter = (car: Who): Order[] =>
    meetingOrders({ action: 'enter', transponder: car.transponder, class: own.class });
  const isEntered = (car: Who): boolean => own.entries.some((each) => personKey(each) === personKey(car));
  const others = offeredCars(
    [...heard, ...carsOfRegister(register?.drivers ?? [])].filter((car) => !isEntered(car)),
    [],
  );
  const late = offeredCars(
    heard.filter((car) => !isEntered(car) && isSameClass(car.class, own.class)),
    [],
  );
  const setRounds = (rounds: number): Order[] => meetingOrders({ action: 'rounds', class: own.class, rounds });
  return (
    <>
      <ClassNotes own={own} />
      <ul class="choices">
        {own.entries
          .slice()
          .sort((a, b) => nameOf(a).localeCompare(nameOf(b)))
          .map((car) => (
            <li key={car.entry}>
              <button
                aria-expanded={car.entry === chosen}
                onClick={() => choose(car.entry === chosen ? undefined : car.entry)}
              >
                <CarName who={car} /> <small>{t('meeting.heat', { number: car.heat })}</small>
              </button>
              {car.entry === chosen && <EntryEditor own={own} car={car} />}
            </li>
          ))}
      </ul>
      <h3>{t('meeting.lateEntry')}</h3>
      <div class="controls">
        {late.map((car) => (
          <Action key={car.transponder} label={t('meeting.enter', { name: nameOf(car) })} orders={enter(car)} />
        ))}
      </div>
      <CarPicker label={t('plan.add')} cars={others} onPick={(car) => void act(enter(car))} />
      <h3>
        {t('plan.rounds')}: {own.rounds}
      </h3>
      <div class="controls">
        <Action label={t('meeting.dropRound')} isOff={own.rounds === 0} orders={setRounds(own.rounds - 1)} />
        <Action label={t('meeting.addRound')} orders={setRounds(own.rounds + 1)} />
      </div>
      <h3>{t('meeting.finals')}</h3>
      <Form>
        <Field label={t('meeting.sizes')} value={sizes} onType={setSizes} />
        <Action
          isDefault
          label={t('meeting.setFinals')}
          orders={meetingOrders({
            action: 'finals',
            class: own.class,
            sizes: sizes
              .normalize('NFKC')
              .split(/[^\d]+/)
              .filter(Boolean)
              .map(Number),
            keepsRounds: true,
          })}
          onDone={() => setSizes(undefined)}
        />
      </Form>
      <Action
        label={t('meeting.toFinals')}
        orders={meetingOrders({ action: 'finals', class: own.class, sizes: own.finalSizes.filter(Boolean) })}
      />
    </>
  );
}
