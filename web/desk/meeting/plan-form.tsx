import type { JSX } from 'preact';
import type { Who } from '../../../nodes/contract/laps';
import type { MeetingReport } from '../../../nodes/contract/meeting';
import { carsOfRegister } from '../../figures/drivers';
import { nameOf } from '../../figures/format';
import {
  type PlanDraft,
  planFields,
  planOptions,
  planOrders,
  type Preset,
  USUAL_LENGTHS,
} from '../../figures/plan-draft';
import { offeredCars } from '../../figures/race-form';
import { classesOf, isSameClass } from '../../figures/ranking';
import { Choice } from '../../parts/choice';
import { linkTo } from '../../state/address';
import { usePage } from '../../state/page';
import { Action } from '../action';
import { useDrivers } from '../desk';
import { Field } from '../field';
import { Form } from '../form';
import { CarPicker, useCheckIn } from './car-picker';
import { meetingOrders } from './meeting-controls';
import { SharingChoice } from './sharing-choice';

/** A class of so few cars is offered to share its races. */
const SMALL_CLASS = 5;
const BUMPS = ['1', '2', '3', '4'];

const keyOf = (car: Who): string => `${car.transponder} ${car.class ?? ''}`;

/** Checks in whoever has crossed today in the classes that have no plan yet, and plans those classes. */
export function PlanForm({ report }: { report: MeetingReport | undefined }): JSX.Element {
  const { t, choices, choose } = usePage();
  const checkIn = useCheckIn();
  const register = useDrivers();
  const fields = planFields(choices.plan);
  const options = planOptions(fields);
  const change = (more: PlanDraft): void => choose({ plan: { ...choices.plan, ...more } });
  const { without, added, shares } = fields;

  const classes = report?.classes ?? [];
  const isOpen = (car: Who): boolean => !classes.some((own) => own.plan && isSameClass(own.class, car.class));
  const entered = classes.reduce<Who[]>((all, own) => all.concat(own.entries), []);
  const cars = offeredCars([...entered, ...(checkIn?.cars ?? []), ...added].filter(isOpen), []);
  const groups = [...classesOf(cars), '']
    .map((name) => ({ name, cars: cars.filter((car) => isSameClass(car.class, name)) }))
    .filter((group) => group.cars.length > 0);
  const isIn = (car: Who): boolean => !without.includes(keyOf(car));
  const toggle = (car: Who): void =>
    change({ without: isIn(car) ? [...without, keyOf(car)] : without.filter((key) => key !== keyOf(car)) });

  const racing = groups.filter((group) => group.cars.some(isIn));
  const notBegun = classes.filter(
    (own) => own.plan && own.with === undefined && own.qualifying.length + own.overall.length === 0,
  );
  const hosts = [...racing.map(({ name }) => name), ...notBegun.map((own) => own.class)];
  const inForce = shares.filter(([guest, host]) => hosts.includes(guest) && hosts.includes(host));
  const hostOf = (name: string): string | undefined => inForce.find(([guest]) => guest === name)?.[1];
  const hostsFor = (name: string, count: number): string[] => {
    const isOffered =
      count > 0 && (count <= SMALL_CLASS || hostOf(name) !== undefined) && !inForce.some(([, host]) => host === name);
    return isOffered ? hosts.filter((host) => host !== name && hostOf(host) === undefined) : [];
  };
  const share = (name: string, host: string | undefined): void => {
    const others = inForce.filter(([guest]) => guest !== name);
    change({ shares: host === undefined ? others : [...others, [name, host]] });
  };
  const ticked = racing.map(({ name, cars: own }) => ({
    class: name,
    transponders: own.filter(isIn).map(({ transponder }) => transponder),
    host: hostOf(name),
  }));
  const naming = fields.name.trim() === '' ? [] : meetingOrders({ action: 'name', name: fields.name });
  const isFirstPlan = !classes.some(({ plan }) => plan);
  const done = (): void => {
    change({ without: [], added: [], shares: [], name: '' });
    location.replace(linkTo('desk/meeting'));
  };
  const numberField = (name: 'rounds' | 'count' | 'heat' | 'legs' | 'lowerLegs' | 'countdown'): JSX.Element => (
    <Field
      kind="number"
      label={t(name === 'countdown' ? 'race.countdownSeconds' : `plan.${name}`)}
      value={fields[name]}
      onType={(typed) => change({ [name]: typed })}
    />
  );
  const takePreset = (preset: Preset): void => {
    const { unit, length, heat, countdown, bump, name } = fields;
    choose({ plan: { preset, without, added, shares, unit, length, heat, countdown, bump, name } });
  };
  return (
    <Form>
      {checkIn && checkIn.lastClasses.length > 0 && groups.length > 0 && (
        <p>
          <Action
            isPrimary
            label={t('plan.repeat')}
            isOff={ticked.length === 0}
            orders={[...meetingOrders({ action: 'repeat', entries: ticked }), ...naming]}
            onDone={done}
          />
        </p>
      )}
      <p class="dim">{t(groups.length > 0 ? 'plan.checkInHint' : 'plan.nobodyYet')}</p>
      {groups.map(({ name, cars: own }) => (
        <section key={name}>
          <h3>
            {name || t('meeting.noClass')} ({own.filter(isIn).length})
          </h3>
          <div class="controls ticks">
            {own.map((car) => (
              <button key={keyOf(car)} aria-pressed={isIn(car)} onClick={() => toggle(car)}>
                {nameOf(car)}
              </button>
            ))}
          </div>
          <SharingChoice
            hosts={hostsFor(name, own.filter(isIn).length)}
            host={hostOf(name)}
            onPick={(host) => share(name, host)}
          />
        </section>
      ))}
      <CarPicker
        label={t('plan.add')}
        cars={offeredCars(carsOfRegister(register?.drivers ?? []).filter(isOpen), cars)}
        onPick={(car) => change({ added: [...added, car] })}
      />
      <h3>{t('plan.format')}</h3>
      <ul class="choices">
        {(['points', 'run', 'karts'] as const).map((preset) => (
          <li>
            <button aria-pressed={preset === fields.preset} onClick={() => takePreset(preset)}>
              {t(`preset.${preset}`)}
              <small class="below">{t(`preset.${preset}Hint`)}</small>
            </button>
          </li>
        ))}
      </ul>
      <Choice
        label={t('plan.bump')}
        options={[['0', t('plan.noBump')], ...BUMPS.map((count) => [count, count] as const)]}
        value={fields.bump}
        onPick={(bump) => change({ bump })}
      />
      {isFirstPlan && <Field label={t('plan.name')} value={fields.name} onType={(name) => change({ name })} />}
      <details>
        <summary>{t('race.settings')}</summary>
        <Choice
          label={t('race.unit')}
          options={[
            ['minutes', t('race.minutes')],
            ['laps', t('desk.laps')],
          ]}
          value={fields.unit}
          onPick={(unit) => change({ unit, length: USUAL_LENGTHS[unit], finalLength: USUAL_LENGTHS[unit] })}
        />
        <div class="row">
          <Field label={t('plan.length')} value={fields.length} onType={(length) => change({ length })} />
          <Field
            label={t('plan.finalLength')}
            value={fields.finalLength}
            onType={(finalLength) => change({ finalLength })}
          />
        </div>
        <div class="row">
          {numberField('rounds')}
          {fields.preset === 'points' && numberField('count')}
        </div>
        <div class="row">
          {numberField('legs')}
          {numberField('lowerLegs')}
        </div>
        <div class="row">
          {numberField('heat')}
          {numberField('countdown')}
        </div>
      </details>
      {!options && <p class="bad">⚠ {t('race.badNumber')}</p>}
      <p>
        <Action
          isPrimary
          isDefault
          label={t('plan.plan')}
          orders={options && ticked.length > 0 ? [...planOrders(ticked, options), ...naming] : []}
          onDone={done}
        />
      </p>
    </Form>
  );
}
