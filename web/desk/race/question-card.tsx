import type { JSX } from 'preact';
import type { RaceCorrection } from '../../../nodes/contract/commands';
import type { Correction, Evidence, Question, RaceReport } from '../../../nodes/contract/race';
import { nameOf } from '../../figures/format';
import { describeAnswer, describeQuestion } from '../../figures/questions';
import { describeCorrection } from '../../figures/race';
import { usePage } from '../../state/page';
import { Action } from '../action';
import { HandCount } from './hand-count';

const SHOWN_ANSWERS = 14;

/** One question or remark: each thing that is odd with its answers, and then the answers for all of them. */
export function QuestionCard({
  race,
  question,
  isRemark,
}: {
  race: RaceReport;
  question: Question;
  isRemark?: boolean;
}): JSX.Element {
  const { t, format } = usePage();
  const cars = [...race.results, ...race.strays];
  const unheard = race.results.filter(({ place, disqualified }) => place === null && !disqualified);
  const answersTo = ({ id }: Evidence): RaceCorrection[] => question.answers.filter((answer) => answer.question === id);
  // Another marshal may have punished the same jump start by hand.
  const penaltiesOf = ({ transponder }: Evidence): Correction[] =>
    race.corrections.filter((each) => each.transponder === transponder && ['seconds', 'laps'].includes(each.kind));
  const controls = (evidence: Evidence): JSX.Element => {
    const answers = answersTo(evidence).filter((answer, index) => index < SHOWN_ANSWERS || answer.action !== 'merge');
    return (
      <>
        {answers.map(
          (answer) => answer.action === 'count' && <HandCount race={race.id} transponder={answer.transponder} />,
        )}
        <div class="controls">
          {answers
            .filter(({ action }) => action !== 'count')
            .map((answer) => (
              <Action
                key={JSON.stringify(answer)}
                label={describeAnswer(evidence, answer, cars, format, t)}
                orders={[{ command: 'race', ...answer }]}
              />
            ))}
        </div>
      </>
    );
  };
  return (
    <div class={isRemark ? 'card' : 'card question'}>
      {(question.items ?? [question]).map((evidence) => (
        <div key={evidence.id} class={question.items && 'item'}>
          <p>{describeQuestion(evidence, cars, format, t)}</p>
          {evidence.kind === 'stray' && unheard.length > 0 && (
            <p class="dim">{t('question.unheard', { names: unheard.map(nameOf).join(', ') })}</p>
          )}
          {evidence.kind === 'jump-start' &&
            penaltiesOf(evidence).map((penalty) => <p class="dim">✎ {describeCorrection(penalty, cars, format, t)}</p>)}
          {controls(evidence)}
        </div>
      ))}
      {question.items && controls(question)}
    </div>
  );
}
