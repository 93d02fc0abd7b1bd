import type { JSX } from 'preact';
import { readDuration } from '../../../nodes/contract/duration';
import { type ClassReport, legsOf, type Plan, type PlanOptions } from '../../../nodes/contract/meeting';
import { clock } from '../../figures/format';
import { readLength } from '../../figures/race-form';
import { usePage } from '../../state/page';
import { Action } from '../action';
import { Field } from '../field';
import { Form } from '../form';
import { ClashNote, type Typed, useTyped } from '../typed';
import { meetingOrders } from './meeting-controls';

interface Setting {
  option: 'time' | 'laps' | 'finalTime' | 'finalLaps' | 'heat' | 'count' | 'bump' | 'legs' | 'lowerLegs';
  label: string;
  typed: Typed;
}

const lengthOf = (time: number | null, laps: number | null): string =>
  time === null ? String(laps) : clock(Math.round(time));
const isTime = ({ option }: Setting): boolean => option === 'time' || option === 'finalTime';

/** Changes the plan of a class for the races that are still to come. It sends only what was typed. */
export function ClassPlan({ own, plan }: { own: ClassReport; plan: Plan }): JSX.Element {
  const { t } = usePage();
  const inLaps = (label: string, time: number | null): string => (time === null ? `${label} (${t('laps')})` : label);
  const all: Setting[] = [
    {
      option: plan.time === null ? 'laps' : 'time',
      label: inLaps(t('plan.length'), plan.time),
      typed: useTyped(lengthOf(plan.time, plan.laps)),
    },
    {
      option: plan.finalTime === null ? 'finalLaps' : 'finalTime',
      label: inLaps(t('plan.finalLength'), plan.finalTime),
      typed: useTyped(lengthOf(plan.finalTime, plan.finalLaps)),
    },
    { option: 'heat', label: t('plan.heat'), typed: useTyped(String(plan.heat)) },
    { option: 'bump', label: t('plan.bump'), typed: useTyped(String(plan.bump ?? 0)) },
    { option: 'legs', label: t('plan.legs'), typed: useTyped(String(plan.legs)) },
    { option: 'lowerLegs', label: t('plan.lowerLegs'), typed: useTyped(String(legsOf(plan, 2))) },
    { option: 'count', label: t('plan.count'), typed: useTyped(String(plan.count)) },
  ];
  const settings = all.filter(({ option }) => option !== 'count' || plan.rank === 'points');
  const changed = settings.filter(({ typed }) => typed.changed !== undefined);
  const valueOf = (setting: Setting): number => (isTime(setting) ? readLength : readDuration)(setting.typed.value);
  const options: PlanOptions = {};
  for (const setting of changed) options[setting.option] = valueOf(setting);
  // The lower finals keep the legs that the form shows.
  if (options.legs !== undefined) options.lowerLegs ??= Math.min(options.legs, legsOf(plan, 2));
  const isReadable = changed.every((setting) => !isNaN(valueOf(setting)));
  return (
    <Form>
      <div class="pairs">
        {settings.map((setting) => (
          <Field
            kind={isTime(setting) ? 'text' : 'number'}
            label={setting.label}
            value={setting.typed.value}
            onType={setting.typed.type}
          />
        ))}
      </div>
      {settings.map(({ label, typed }) => (
        <ClashNote label={label} saved={typed.clash} />
      ))}
      {!isReadable && <p class="bad">⚠ {t('race.badNumber')}</p>}
      <Action
        isDefault
        label={t('plan.change')}
        isOff={changed.length === 0 || !isReadable}
        orders={meetingOrders({ action: 'plan', class: own.class, options, entries: [] })}
        onDone={() => all.forEach(({ typed }) => typed.reset())}
      />
    </Form>
  );
}
