import type { JSX } from 'preact';
import type { Naming } from '../../../nodes/contract/commands';
import { usePage } from '../../state/page';
import { Action } from '../action';

interface Props {
  naming: Naming;
  /** The name that the transponder has so far. */
  holder: string;
  onDone: () => void;
}

/** Asks why a transponder gets another name, since that decides who keeps its laps. Neither answer is the default. */
export function WhatHappened({ naming, holder, onDone }: Props): JSX.Element {
  const { t } = usePage();
  const names = { transponder: naming.transponder, from: holder, to: naming.name.trim() };
  return (
    <div class="card question">
      <p>{t('drivers.whatHappened', names)}</p>
      <Action label={t('drivers.changedHands')} orders={[{ command: 'handover', ...naming }]} onDone={onDone} />
      <p class="dim">{t('drivers.changedHandsHint', names)}</p>
      <Action label={t('drivers.namedWrongly')} orders={[{ command: 'name', ...naming }]} onDone={onDone} />
      <p class="dim">{t('drivers.namedWronglyHint', names)}</p>
    </div>
  );
}
