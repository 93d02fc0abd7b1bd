import type { RaceCorrection } from '../../../contract/commands';
import type { Question } from '../../../contract/race';
import type { Scoreboard } from '../counting/counter';
import { ofKinds } from '../recording/amendments';
import type { Hole, Race } from '../recording/race';
import { holeQuestions } from './about-holes';
import { missedFinishQuestions, oddLapQuestions } from './about-laps';
import { missedStartQuestions, startQuestions } from './about-starts';
import { fieldQuestions } from './about-the-field';
import { type Finding, questionId } from './finding';

/** When these are answered, any further ones take their place. */
const MAX_QUESTIONS = 200;

function findings(race: Race, board: Scoreboard, holes: Hole[]): Finding[] {
  const racing = board.scores.filter(({ hasStarted, disqualified }) => hasStarted && !disqualified);
  return [
    ...holeQuestions(race, board, holes),
    ...fieldQuestions(race, board),
    ...(race.rules.start === 'staggered' ? missedStartQuestions(race, board) : []),
    ...racing.flatMap((score) => [
      ...startQuestions(race, score, board),
      ...oddLapQuestions(score, board, holes),
      ...missedFinishQuestions(race, score, board, holes),
    ]),
  ];
}

/** The questions that are open. Their answers name the race and the question, and can be sent as they are. */
export function openQuestions(race: Race, board: Scoreboard, holes: Hole[]): Question[] {
  if (!race.counting.asks || race.phase.name === 'abandoned') return [];
  const settled = new Set(ofKinds(race.amendments, 'leave').flatMap(({ questions }) => questions));
  const open: Question[] = [];
  for (const { atUs, answers, ...finding } of findings(race, board, holes)) {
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
      answers: [...answers, asItIs].map((answer) => ({ ...answer, race: race.id, question: id })),
    });
    if (open.length === MAX_QUESTIONS) break;
  }
  return open;
}
