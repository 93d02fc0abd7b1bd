import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Rules } from '../../nodes/contract/race';
import { readNumber } from '../figures/commands';
import { describeRules, startOrder } from '../figures/race';
import { classesOf } from '../figures/ranking';
import { Picker } from '../parts/picker';
import { usePage } from '../state/page';
import { Action } from './action';
import { useDesk } from './desk';
import { Field } from './field';

const OFFERED_DRIVERS = 60;

/** Starts with the last race's rules, unless they are changed below. */
export function RaceForm({ last }: { last: Rules }): JSX.Element {
  const { t, format, live } = usePage();
  const { state } = useDesk();
  const [changes, setChanges] = useState<Partial<Rules>>({});
  const [typed, setTyped] = useState<Partial<Record<'length' | 'countdown' | 'grace' | 'unit', string>>>({});
  const unit = typed.unit ?? (last.time === null ? 'laps' : 'minutes');
  const length = typed.length ?? format.number(last.laps ?? Math.round((last.time ?? 0) / 0.06) / 1000);
  const rules: Rules = {
    ...last,
    ...changes,
    ...(unit === 'laps'
      ? { time: null, laps: readNumber(length) }
      : { time: Math.round(readNumber(length) * 60), laps: null }),
    countdown: readNumber(typed.countdown ?? String(last.countdown)),
    grace: readNumber(typed.grace ?? String(last.grace)),
  };
  const change = (more: Partial<Rules>): void => setChanges({ ...changes, ...more });
  const toggled = (transponder: string): string[] =>
    rules.drivers.includes(transponder)
      ? rules.drivers.filter((each) => each !== transponder)
      : [...rules.drivers, transponder];
  const absent = rules.drivers.filter((transponder) => !state.heard.some((each) => each.transponder === transponder));
  const offered = [
    ...state.heard.slice(0, OFFERED_DRIVERS).map(({ transponder, driver }) => ({ transponder, name: driver ?? '' })),
    ...absent.map((transponder) => ({ transponder, name: '' })),
  ];
  const classes = classesOf([...state.heard, rules]);
  const { speaker } = live.health;
  return (
    <>
      <p>
        <Action isPrimary label={t('race.start')} orders={[startOrder(rules)]} /> {describeRules(rules, t)}
      </p>
      {rules.start !== 'gate' && !(speaker?.enabled && speaker.ok) && <p class="bad">⚠ {t('race.noTone')}</p>}
      <details>
        <summary>{t('race.settings')}</summary>
        <div class="row">
          <Field
            kind="number"
            label={t('race.length')}
            value={length}
            onType={(value) => setTyped({ ...typed, length: value })}
          />
          <Picker
            label={t('race.unit')}
            options={[
              ['minutes', t('race.minutes')],
              ['laps', t('desk.laps')],
            ]}
            value={unit}
            onPick={(picked) => setTyped({ ...typed, unit: picked })}
          />
        </div>
        <div class="controls">
          <Picker
            label={t('race.startRule')}
            options={(['grid', 'staggered', 'gate'] as const).map((each) => [each, t(`race.${each}`)])}
            value={rules.start}
            onPick={(start) => change({ start })}
          />
          {unit === 'minutes' && (
            <Picker
              label={t('race.finishRule')}
              options={(['own', 'leader'] as const).map((each) => [each, t(`race.${each}`)])}
              value={rules.finish}
              onPick={(finish) => change({ finish })}
            />
          )}
          {rules.start !== 'staggered' && (
            <Picker
              label={t('race.firstRule')}
              options={(['auto', 'lap', 'line'] as const).map((each) => [each, t(`first.${each}`)])}
              value={rules.first}
              onPick={(first) => change({ first })}
            />
          )}
          {classes.length > 0 && (
            <Picker
              label={t('class')}
              options={['', ...classes].map((name) => [name, name || t('race.anyClass')])}
              value={rules.class}
              onPick={(name) => change({ class: name, drivers: [] })}
            />
          )}
        </div>
        <div class="row">
          {(['countdown', 'grace'] as const).map((name) => (
            <Field
              kind="number"
              label={t(`race.${name}Seconds`)}
              value={typed[name] ?? String(last[name])}
              onType={(value) => setTyped({ ...typed, [name]: value })}
            />
          ))}
        </div>
        <p class="dim">{t('race.chooseHint')}</p>
        <div class="controls">
          {offered
            .sort((a, b) => (a.name || a.transponder).localeCompare(b.name || b.transponder))
            .map(({ transponder, name }) => (
              <button
                key={transponder}
                aria-pressed={rules.drivers.includes(transponder)}
                onClick={() => change({ drivers: toggled(transponder), class: '' })}
              >
                {name || transponder}
              </button>
            ))}
        </div>
      </details>
    </>
  );
}
