import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Rules } from '../../../nodes/contract/race';
import { nameOf } from '../../figures/format';
import { describeRules } from '../../figures/race';
import { filledIn, type RaceDraft, rulesOf, startOrder, whoIs } from '../../figures/race-form';
import { classesOf } from '../../figures/ranking';
import { Choice } from '../../parts/choice';
import { usePage } from '../../state/page';
import { Action } from '../action';
import { useDesk, useDrivers } from '../desk';
import { Field } from '../field';
import { GridEditor } from './grid-editor';

/** Starts with the last race's rules, unless they are changed below. The changes last until a race is started. */
export function RaceForm({ last }: { last: Rules }): JSX.Element {
  const { t, live, choices, choose } = usePage();
  const { heard } = useDesk().state;
  const register = useDrivers();
  const form = filledIn(last, choices.race);
  const rules = rulesOf(form);
  const change = (more: RaceDraft): void => choose({ race: { ...choices.race, ...more } });
  const changeUnit = (unit: 'minutes' | 'laps'): void => change({ unit, length: filledIn(last, { unit }).length });
  const grid = form.drivers.map((transponder) => whoIs(transponder, heard, register?.drivers ?? []));
  const classes = classesOf([...heard, form, ...(register?.classes ?? []).map((name) => ({ class: name }))]);
  const { speaker } = live.health;
  const [isOpen] = useState(Object.keys(choices.race).length > 0);
  return (
    <>
      <div class="card">
        <p>
          {form.name && <b>{form.name} · </b>}
          {rules ? describeRules({ rules }, t) : <span class="bad">⚠ {t('race.badNumber')}</span>}
        </p>
        <p class="dim">{grid.map((car, index) => `${index + 1}. ${nameOf(car)}`).join(' · ') || t('race.openToAll')}</p>
        <Action
          isPrimary
          label={t('race.start')}
          orders={rules ? [startOrder(rules, form.name)] : []}
          onDone={() => choose({ race: {} })}
        />
        {form.start !== 'gate' && !(speaker?.enabled && speaker.ok) && <p class="bad">⚠ {t('race.noTone')}</p>}
      </div>
      <details open={isOpen}>
        <summary>{t('race.settings')}</summary>
        <Field label={t('race.name')} value={form.name} onType={(name) => change({ name })} />
        <div class="row">
          <Field label={t('race.length')} value={form.length} onType={(length) => change({ length })} />
          <Choice
            label={t('race.unit')}
            options={[
              ['minutes', t('race.minutes')],
              ['laps', t('desk.laps')],
            ]}
            value={form.unit}
            onPick={changeUnit}
          />
        </div>
        <Choice
          label={t('race.startRule')}
          options={(['grid', 'staggered', 'gate'] as const).map((each) => [each, t(`race.${each}`)])}
          value={form.start}
          onPick={(start) => change({ start })}
        />
        {form.unit === 'minutes' && (
          <Choice
            label={t('race.finishRule')}
            options={(['own', 'leader'] as const).map((each) => [each, t(`race.${each}`)])}
            value={form.finish}
            onPick={(finish) => change({ finish })}
          />
        )}
        {form.start !== 'staggered' && (
          <Choice
            label={t('race.firstRule')}
            options={(['auto', 'lap', 'line'] as const).map((each) => [each, t(`first.${each}`)])}
            value={form.first}
            onPick={(first) => change({ first })}
          />
        )}
        {classes.length > 0 && (
          <Choice
            label={t('class')}
            options={['', ...classes].map((name) => [name, name || t('race.anyClass')])}
            value={form.class}
            onPick={(name) => change({ class: name })}
          />
        )}
        <div class="row">
          <Field
            kind="number"
            label={t('race.countdownSeconds')}
            value={form.countdown}
            onType={(countdown) => change({ countdown })}
          />
          <Field
            kind="number"
            label={t('race.graceSeconds')}
            value={form.grace}
            onType={(grace) => change({ grace })}
          />
        </div>
        <GridEditor grid={grid} onChange={(drivers) => change({ drivers })} />
      </details>
    </>
  );
}
