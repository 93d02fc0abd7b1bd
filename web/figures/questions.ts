import type { RaceCorrection } from '../../nodes/contract/commands';
import type { Who } from '../../nodes/contract/laps';
import type { Evidence } from '../../nodes/contract/race';
import type { Translate } from '../state/page';
import { Format } from './format';
import { nameIn } from './race';

/** States a question's evidence in a sentence. */
export function describeQuestion(question: Evidence, cars: Who[], format: Format, t: Translate): string {
  const { kind, transponder, count = 0, timeMs, usualMs, other, cause = 'clock' } = question;
  if (kind === 'hole' || kind === 'clock')
    return t(timeMs ? 'question.hole' : 'question.untimedHole', {
      note: t(`note.${cause}`),
      time: format.time(timeMs),
    });
  const name = nameIn(cars, transponder);
  const isNamedStray = kind === 'stray' && name !== transponder;
  const isEarlyStray = kind === 'stray' && (timeMs ?? 0) < 0;
  return t(isEarlyStray ? 'question.earlyStray' : `question.${kind === 'unheard' ? 'neverHeard' : kind}`, {
    name: isNamedStray ? `${transponder} (${name})` : name,
    transponder: transponder ?? '',
    other: other ?? '',
    otherName: nameIn(cars, other),
    count,
    time: format.time(timeMs && Math.abs(timeMs)),
    usual: format.time(usualMs),
  });
}

/** The words on an answer's button. */
export function describeAnswer(
  { kind, cause }: Evidence,
  answer: RaceCorrection,
  cars: Who[],
  format: Format,
  t: Translate,
): string {
  switch (answer.action) {
    case 'merge':
      return t('answer.merge', { name: nameIn(cars, answer.into) });
    case 'enter':
      return t('answer.enter');
    case 'drop':
      return kind === 'stray' ? t('answer.dismiss') : t('answer.drop', { transponder: answer.transponder });
    case 'add':
      return answer.parts === 2 ? t('race.split') : t('answer.split', { count: answer.parts ?? 2 });
    case 'remove':
      return t(kind === 'half-lap' && answer.lap > 0 ? 'race.remove' : 'answer.falseCrossing');
    case 'first':
      if (kind !== 'late-first') return t('answer.missedStart', { count: answer.laps });
      return answer.laps === 0 ? t('answer.stalled') : t('answer.first', { count: answer.laps });
    case 'cross':
      return t(kind === 'missed-flag' ? 'answer.crossed' : 'answer.finished', {
        count: answer.parts ?? 1,
        time: format.time(Math.round(answer.seconds * 1000)),
      });
    case 'penalty':
      return answer.seconds === undefined ? t('race.takeLap') : t('answer.seconds', { count: answer.seconds });
    case 'missed':
      return t('answer.allMissed');
    case 'countback':
      return t('answer.countback');
    case 'abandon':
      return t('answer.runAgain');
    default:
      return t(cause ? 'answer.letStand' : 'answer.leave');
  }
}
