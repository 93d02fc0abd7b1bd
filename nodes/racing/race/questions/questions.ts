import type { RaceCorrection } from '../../../contract/commands';
import type { Question } from '../../../contract/race';
import type { Scoreboard } from '../counter';
import { Heat } from '../heat';
import { holesOf } from '../holes';
import { holeQuestions } from './about-holes';
import { missedFinishQuestions, oddLapQuestions } from './about-laps';
import { missedStartQuestions, startQuestions } from './about-starts';
import { fieldQuestions } from './about-the-field';
import { type Finding, questionId } from './asking';

/** When these are answered, any further ones take their place. */
const MAX_QUESTIONS = 200;

function findings(heat: Heat, board: Scoreboard): Finding[] {
  const racing = board.scores.filter(({ hasStarted, disqualified }) => hasStarted && !disqualified);
  const holes = holesOf(heat, board);
  return [
    ...holeQuestions(heat, board, holes),
    ...fieldQuestions(heat, board),
    ...(heat.rules.start === 'staggered' ? missedStartQuestions(heat, board) : []),
    ...racing.flatMap((score) => [
      ...startQuestions(heat, score, board),
      ...oddLapQuestions(score, board, holes),
      ...missedFinishQuestions(heat, score, board, holes),
    ]),
  ];
}

/** The questions that are open. Their answers name the race and the question, and can be sent as they are. */
export function openQuestions(heat: Heat, board: Scoreboard): Question[] {
  if (heat.isOfRelease2 || heat.isAbandoned) return [];
  const settled = new Set(heat.amendments.flatMap(({ questions = [] }) => questions));
  const open: Question[] = [];
  for (const { atUs, answers, ...finding } of findings(heat, board)) {
    const { kind, transponder } = finding;
    const id = finding.id ?? questionId(kind, transponder, atUs);
    // Both halves of a lap point to the same false crossing, which is asked about once.
    if (settled.has(id)) continue;
    settled.add(id);
    const asItIs: RaceCorrection =
      kind === 'stray' ? { action: 'drop', transponder: transponder ?? '' } : { action: 'leave' };
    open.push({
      ...finding,
      id,
      answers: [...answers, asItIs].map((answer) => ({ ...answer, race: heat.id, question: id })),
    });
    if (open.length === MAX_QUESTIONS) break;
  }
  return open;
}
