import type { JSX } from 'preact';
import type { Order } from '../../../nodes/contract/commands';
import type { Who } from '../../../nodes/contract/laps';
import type { MeetingReport } from '../../../nodes/contract/meeting';
import { carsOfRegister } from '../../figures/drivers';
import { nameOf } from '../../figures/format';
import { type PlanDraft, planFields, planOptions, type Preset } from '../../figures/meeting';
import { offeredCars } from '../../figures/race-form';
import { classesOf, isSameClass } from '../../figures/ranking';
import { linkTo } from '../../state/address';
import { usePage } from '../../state/page';
import { Action } from '../action';
import { useDrivers } from '../desk';
import { Field } from '../field';
import { Form } from '../form';
import { CarPicker, useCheckIn } from './car-picker';

const keyOf = (car: Who): string => `${car.transponder} ${car.class ?? ''}`;

/** Checks in whoever has crossed today in the classes that have no plan yet, and plans those classes. */
export function PlanForm({ report }: { report: MeetingReport | undefined }): JSX.Element {
  const { t, choices, choose } = usePage();
  const checkIn = useCheckIn();
  const register = useDrivers();
  const fields = planFields(choices.plan);
  const options = planOptions(fields);
  const change = (more: PlanDraft): void => choose({ plan: { ...choices.plan, ...more } });
  const { without, added } = fields;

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
  const orders = groups
    .filter((group) => group.cars.some(isIn))
    .map(({ name, cars: own }): Order => {
      const entries = own.filter(isIn).map(({ transponder }) => transponder);
      return { command: 'meeting', action: 'plan', class: name, options: options ?? {}, entries };
    });
  const done = (): void => {
    change({ without: [], added: [] });
    location.replace(linkTo('desk/meeting'));
  };
  const numberField = (name: 'rounds' | 'count' | 'heat' | 'legs' | 'countdown'): JSX.Element => (
    <Field
      kind="number"
      label={t(name === 'countdown' ? 'race.countdownSeconds' : `plan.${name}`)}
      value={fields[name]}
      onType={(typed) => change({ [name]: typed })}
    />
  );
  const takePreset = (preset: Preset): void =>
    choose({ plan: { preset, without, added, length: fields.length, heat: fields.heat, countdown: fields.countdown } });
  return (
    <Form>
      {checkIn && checkIn.lastClasses.length > 0 && groups.length > 0 && (
        <p>
          <Action
            isPrimary
            label={t('plan.repeat')}
            orders={[{ command: 'meeting', action: 'repeat' }]}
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
      <details>
        <summary>{t('race.settings')}</summary>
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
          {numberField('heat')}
          {numberField('legs')}
        </div>
        {numberField('countdown')}
      </details>
      {!options && <p class="bad">⚠ {t('race.badNumber')}</p>}
      <p>
        <Action isPrimary isDefault label={t('plan.plan')} orders={options ? orders : []} onDone={done} />
      </p>
    </Form>
  );
}
