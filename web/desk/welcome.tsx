import type { JSX } from 'preact';
import type { Order } from '../../nodes/contract/commands';
import { readNumber } from '../figures/commands';
import { Choice } from '../parts/choice';
import { type Language, LANGUAGE_NAMES } from '../state/choices';
import { usePage } from '../state/page';
import { Action } from './action';
import { useDesk } from './desk';
import { Field } from './field';
import { Form } from './form';
import { useTyped } from './typed';

const VOICES = (['de', 'en', 'ja'] as const).map((code) => [code, LANGUAGE_NAMES[code]] as const);

/** Asks a new timer for the three settings whose defaults suit few clubs. In place of German it offers the phone's language. */
export function Welcome(): JSX.Element {
  const { t, live, format, language } = usePage();
  const { bounds } = useDesk().state;
  const { speaker } = live.health;
  const name = useTyped('');
  const voice = useTyped(speaker && speaker.language !== 'de' ? speaker.language : language);
  const shortest = useTyped(bounds ? format.number(bounds.shortest) : '');
  const orders: Order[] = [];
  if (shortest.changed !== undefined) orders.push({ command: 'shortestlap', seconds: readNumber(shortest.value) });
  if (speaker) orders.push({ command: 'language', language: voice.value as Language });
  orders.push({ command: 'club', name: name.changed });
  return (
    <Form class="card">
      <h2>{t('welcome.title')}</h2>
      <Field label={t('club.name')} value={name.value} onType={name.type} />
      {speaker && <Choice label={t('welcome.voice')} options={VOICES} value={voice.value} onPick={voice.type} />}
      {bounds && <Field kind="number" label={t('bounds.shortest')} value={shortest.value} onType={shortest.type} />}
      {bounds && <p class="dim">{t('welcome.shortest')}</p>}
      <div class="controls">
        <Action isPrimary isDefault label={t('welcome.save')} orders={orders} />
        <Action label={t('welcome.skip')} orders={[{ command: 'club' }]} />
      </div>
    </Form>
  );
}
