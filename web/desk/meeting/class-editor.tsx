import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Order } from '../../../nodes/contract/commands';
import type { Who } from '../../../nodes/contract/laps';
import { type ClassReport, finalLetter, type MeetingReport } from '../../../nodes/contract/meeting';
import { carsOfRegister } from '../../figures/drivers';
import { nameOf } from '../../figures/format';
import { fieldOf } from '../../figures/meeting';
import { personKey } from '../../../nodes/contract/names';
import { offeredCars } from '../../figures/race-form';
import { isSameClass } from '../../figures/ranking';
import { ClassNotes } from '../../meeting/class-result';
import { CarName } from '../../parts/car-name';
import { usePage } from '../../state/page';
import { Action } from '../action';
import { useDesk, useDrivers } from '../desk';
import { Field } from '../field';
import { Form } from '../form';
import { CarPicker, useCheckIn } from './car-picker';
import { ClassPlan } from './class-plan';
import { EntryEditor } from './entry-editor';
import { meetingOrders } from './meeting-controls';
import { SharingChoice } from './sharing-choice';

/** A planned class: its entries, its plan, and the sizes of its finals. */
export function ClassEditor({ report, own }: { report: MeetingReport; own: ClassReport }): JSX.Element {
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
  const field = fieldOf(report, own);
  const heats = Math.max(1, ...field.map(({ entries }) => Math.max(1, ...entries.map(({ heat }) => heat))));
  const hasBegun = (host: string): boolean =>
    report.races.some(({ label, race }) => label.class === host && race !== null);
  const mayShare = !hasBegun(own.with ?? own.class) && (own.with !== undefined || field.length === 1);
  const hosts = report.classes.filter(
    (each) => each !== own && each.plan && each.with === undefined && !hasBegun(each.class),
  );
  const share = (host: string | undefined): void =>
    void act(meetingOrders({ action: 'plan', class: own.class, with: host ?? null, options: {}, entries: [] }));
  const isQualifying = report.races.some(
    ({ label, state }) => label.class === (own.with ?? own.class) && label.stage === 'round' && state === 'waiting',
  );
  const whereIs = ({ entry, heat, final }: ClassReport['entries'][number]): string => {
    if (!own.isComplete && !isQualifying && final) return t('meeting.final', { letter: finalLetter(final) });
    const row = own.isComplete && own.overall.find((each) => each.entry === entry);
    return row
      ? t('meeting.place', { place: row.place, count: own.overall.length })
      : t('meeting.heat', { number: heat });
  };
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
                <CarName who={car} /> <small>{whereIs(car)}</small>
              </button>
              {car.entry === chosen && <EntryEditor own={own} car={car} heats={heats} />}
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
      <h3>{t('plan.format')}</h3>
      {mayShare && <SharingChoice hosts={hosts.map((each) => each.class)} host={own.with} onPick={share} />}
      {field.length > 1 && (
        <p class="dim">{t('plan.isShared', { names: field.map((each) => each.class).join(' + ') })}</p>
      )}
      {own.plan && <ClassPlan own={own} plan={own.plan} />}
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
