import { text, type Text, type TextKey } from '../../../base/texts';
import type { Correction, CorrectionKind } from '../../../contract/race';

const WORDS: Record<CorrectionKind, TextKey> = {
  add: 'correction.add',
  remove: 'correction.remove',
  cross: 'correction.cross',
  first: 'correction.first',
  count: 'correction.count',
  seconds: 'correction.seconds',
  laps: 'correction.laps',
  disqualify: 'correction.disqualify',
  enter: 'correction.enter',
  merge: 'correction.merge',
  driver: 'correction.driver',
  drop: 'correction.drop',
  shortest: 'correction.shortest',
  leave: 'correction.leave',
  countback: 'correction.countback',
  abandon: 'correction.abandon',
};

/** Puts a correction into words. `nameIn` names the driver of a car, who may have come with another transponder. */
export function correctionText(
  { kind, transponder, value, parts, seconds = 0, into = transponder, driver }: Correction,
  nameIn: (car: string, cameWith?: string) => Text | string,
): Text {
  if (kind === 'driver' && !driver) {
    const names = { name: nameIn(transponder, into), other: nameIn(into, transponder) };
    return text('correction.swap', { ...names, transponder, into });
  }
  const values = { name: nameIn(into), transponder, value, parts: parts ?? 2, seconds };
  return text(parts ? 'correction.split' : WORDS[kind], values);
}
