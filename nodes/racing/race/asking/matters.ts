import { remembered } from '../../../base/remembered';
import type { QuestionKind } from '../../../contract/race';
import type { Scoreboard } from '../counting/counter';
import type { Score } from '../counting/scoring';
import { ofKinds } from '../recording/amendments';
import type { Hole, Race } from '../recording/race';
import { holeQuestions } from './about-holes';
import { missedFinishQuestions, oddLapQuestions, unheardRemarks } from './about-laps';
import { missedFlagQuestions } from './about-red-flags';
import { missedStartQuestions, startQuestions } from './about-starts';
import { fieldQuestions } from './about-the-field';
import { type Finding, type LapAnswer, questionId } from './finding';
import { type Weight, weigh } from './weighing';

export type OpenFinding = Finding & { id: string };

/** What a marshal is shown as one: all that is odd about one car, or one thing about the field. */
export interface Matter {
  id: string;
  findings: [OpenFinding, ...OpenFinding[]];
  /** The car, and what its answers would do. A matter that has none is always asked about. */
  weighed?: Weight & { score: Score };
}

/** These are about the whole race, or about who is in it. */
const OF_THE_FIELD: QuestionKind[] = ['hole', 'clock', 'stray', 'apart', 'twins'];

function allFindings(race: Race, board: Scoreboard, holes: Hole[]): Finding[] {
  const inTheRace = board.scores.filter(({ disqualified }) => !disqualified);
  const ofLaps = (score: Score): Finding[] => [
    ...oddLapQuestions(score, board, holes),
    ...missedFlagQuestions(race, score, board),
    ...missedFinishQuestions(race, score, board, holes),
  ];
  const racing = inTheRace.filter(({ hasStarted }) => hasStarted);
  return [
    ...holeQuestions(race, board, holes),
    ...fieldQuestions(race, board),
    ...(race.rules.start === 'staggered' ? missedStartQuestions(race, board) : []),
    ...racing.flatMap((score) => [...startQuestions(race, score, board), ...(score.byHand ? [] : ofLaps(score))]),
    ...inTheRace.flatMap((score) => unheardRemarks(race, score, board)),
  ];
}

/** A long race has thousands of findings, and most are the same objects at each review. */
const withIds = remembered<Finding, OpenFinding>();

function withId(finding: Finding): OpenFinding {
  const id = finding.id ?? questionId(finding.kind, finding.transponder, finding.atUs);
  // An answer about a first crossing or a red flag tells by its question which part of the race is meant.
  const named = (answer?: LapAnswer): LapAnswer | undefined => answer && { ...answer, question: id };
  return { ...finding, id, ifMissed: named(finding.ifMissed), ifFalse: named(finding.ifFalse) };
}

function openFindings(race: Race, board: Scoreboard, holes: Hole[]): OpenFinding[] {
  const answered = ofKinds(race.amendments, 'leave', 'seconds', 'laps');
  const settled = new Set(answered.flatMap(({ questions = [] }) => questions));
  const findings = allFindings(race, board, holes).map((finding) => withIds(finding, '', () => withId(finding)));
  // Both halves of a lap point to the same false crossing, which is asked about once.
  return findings.filter(({ id }) => !settled.has(id) && settled.add(id));
}

const alone = (finding: OpenFinding): Matter => ({ id: finding.id, findings: [finding] });
const mayMatter = ({ isUrgent, ifMissed, ifFalse }: Finding): number => (isUrgent || ifMissed || ifFalse ? 1 : 0);

function ofCar(race: Race, board: Scoreboard, score: Score, own: OpenFinding[]): Matter[] {
  const [first, ...others] = own.toSorted((a, b) => mayMatter(b) - mayMatter(a));
  if (!first) return [];
  // The id counts the other findings. A further odd lap thus makes a new question, so that nobody leaves what they have not seen.
  const id = others.length === 0 ? first.id : `${first.id} +${others.length}`;
  return [{ id, findings: [first, ...others], weighed: { ...weigh(race, board, score, own), score } }];
}

/** All that is odd about a race, and that no marshal has settled. */
export function mattersOf(race: Race, board: Scoreboard, holes: Hole[]): Matter[] {
  const { asks } = race.counting;
  if (asks === 'nothing' || race.phase.name === 'abandoned') return [];
  const findings = openFindings(race, board, holes);
  if (asks === 'everything') return findings.filter(({ kind }) => kind !== 'stopped' && kind !== 'unheard').map(alone);

  const byCar = new Map<string | null, OpenFinding[]>(board.scores.map(({ transponder }) => [transponder, []]));
  for (const finding of findings)
    if (!OF_THE_FIELD.includes(finding.kind)) byCar.get(finding.transponder)?.push(finding);
  return [
    ...findings.filter(({ kind }) => OF_THE_FIELD.includes(kind)).map(alone),
    ...board.scores.flatMap((score) => ofCar(race, board, score, byCar.get(score.transponder) ?? [])),
  ];
}

/** The id of the first finding in a matter that has this id. */
export const firstFindingOf = (matterId: string): string => matterId.replace(/ \+\d+$/, '');

export const isQuestion = ({ weighed }: Matter): boolean => weighed?.movesAPlace ?? true;
