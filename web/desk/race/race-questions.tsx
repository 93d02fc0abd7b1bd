import type { JSX } from 'preact';
import type { RaceReport } from '../../../nodes/contract/race';
import { nameOf } from '../../figures/format';
import { describeAnswer, describeQuestion } from '../../figures/questions';
import { raceTitle } from '../../figures/race';
import { usePage } from '../../state/page';
import { Action } from '../action';

const SHOWN = 20;
const SHOWN_ANSWERS = 14;

/** A race's open questions, each with its evidence and its answers. */
export function RaceQuestions({ race }: { race: RaceReport }): JSX.Element | null {
  const { t, format } = usePage();
  const { id, questions, results, strays } = race;
  const cars = [...results, ...strays];
  const unheard = results.filter(({ place, disqualified }) => place === null && !disqualified);
  if (questions.length === 0) return null;
  return (
    <section>
      <h3>{t('question.heading', { race: raceTitle(race, t), count: questions.length })}</h3>
      {questions.slice(0, SHOWN).map((question) => (
        <div class="card question" key={question.id}>
          <p>{describeQuestion(question, cars, format, t)}</p>
          {question.kind === 'stray' && unheard.length > 0 && (
            <p class="dim">{t('question.unheard', { names: unheard.map(nameOf).join(', ') })}</p>
          )}
          <div class="controls">
            {question.answers
              .filter((answer, index) => index < SHOWN_ANSWERS || answer.action !== 'merge')
              .map((answer) => (
                <Action
                  key={JSON.stringify(answer)}
                  label={describeAnswer(question, answer, cars, format, t)}
                  orders={[{ command: 'race', ...answer }]}
                />
              ))}
          </div>
        </div>
      ))}
      {questions.length > 2 && (
        <Action
          label={t('answer.leaveAll')}
          orders={[{ command: 'race', action: 'leave', race: id }]}
          asks={t('answer.leaveAllAsks')}
        />
      )}
    </section>
  );
}
