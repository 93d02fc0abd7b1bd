import type { JSX } from 'preact';
import type { Question, RaceReport } from '../../../nodes/contract/race';
import { raceTitle } from '../../figures/race';
import { usePage } from '../../state/page';
import { Action } from '../action';
import { Settling } from '../settling';
import { QuestionCard } from './question-card';

const SHOWN = 20;

const idsOf = (questions: Question[]): string => questions.map(({ id }) => id).join();

/** A race's open questions, each with its evidence and its answers. */
export function RaceQuestions({ race }: { race: RaceReport }): JSX.Element {
  const { t } = usePage();
  const { id, questions } = race;
  return (
    <Settling of={idsOf(questions)}>
      {questions.length > 0 && <h3>{t('question.heading', { race: raceTitle(race, t), count: questions.length })}</h3>}
      {questions.slice(0, SHOWN).map((question) => (
        <QuestionCard key={question.id} race={race} question={question} />
      ))}
      {questions.length > 2 && (
        <Action
          label={t('answer.leaveAll')}
          orders={[{ command: 'race', action: 'leave', race: id }]}
          asks={t('answer.leaveAllAsks')}
        />
      )}
    </Settling>
  );
}

/** What is odd, but could move no place. It is folded away, since nobody has to answer it. */
export function OddButHarmless({ race }: { race: RaceReport }): JSX.Element | null {
  const { t } = usePage();
  const { remarks } = race;
  if (remarks.length === 0) return null;
  return (
    <details>
      <summary>{t('question.remarks', { count: remarks.length })}</summary>
      <p class="dim">{t('question.remarksHint')}</p>
      <Settling of={idsOf(remarks)}>
        {remarks.slice(0, SHOWN).map((remark) => (
          <QuestionCard key={remark.id} race={race} question={remark} isRemark />
        ))}
      </Settling>
    </details>
  );
}
