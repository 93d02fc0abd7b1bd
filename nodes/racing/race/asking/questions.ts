import { remembered } from '../../../base/remembered';
import type { RaceCorrection } from '../../../contract/commands';
import type { Evidence, Question } from '../../../contract/race';
import { runOf } from '../counting/scoring';
import type { Race } from '../recording/race';
import type { Sheet, Stake } from '../recording/sheet';
import { isQuestion, type Matter, type OpenFinding } from './matters';

/** When these are answered, any further ones take their place. */
const MAX_QUESTIONS = 200;
const MAX_OF_ONE_CAR = 20;

export type Asked = Pick<Sheet, 'questions' | 'remarks' | 'stakes'>;

/** Says whether a remark's answers could move a place in its race's round. Only the race's meeting can. */
export type RoundJudge = (stake: Stake) => boolean;

function evidenceOf({ id, kind, transponder, cause, count, timeMs, usualMs, other }: OpenFinding): Evidence {
  const given = Object.entries({ cause, count, timeMs, usualMs, other }).filter(([, value]) => value !== undefined);
  return { id, kind, transponder, ...Object.fromEntries(given) };
}

const shownAs = remembered<OpenFinding, { evidence: Evidence; answers: RaceCorrection[] }>();

/** Its answers name the race and what they answer, and can be sent as they are. */
function questionOf(race: Race, { id, findings }: Matter): Question {
  const [first] = findings;
  const transponder = first.transponder ?? '';
  const to = (question: string) => (answer: RaceCorrection) => ({ ...answer, race: race.id, question });
  const show = (finding: OpenFinding): ReturnType<typeof shownAs> =>
    shownAs(finding, '', () => ({ evidence: evidenceOf(finding), answers: finding.answers.map(to(finding.id)) }));
  const shown = findings.slice(0, MAX_OF_ONE_CAR).map(show);
  const hasSeveralMissed = findings.filter(({ ifMissed }) => ifMissed).length > 1;
  const asItIs: RaceCorrection = first.kind === 'stray' ? { action: 'drop', transponder } : { action: 'leave' };
  const answers = [
    ...(hasSeveralMissed ? [to(id)({ action: 'missed', transponder })] : []),
    ...shown.flatMap((each) => each.answers),
    to(id)(asItIs),
  ];
  return {
    ...evidenceOf(first),
    id,
    ...(findings.length > 1 && { items: shown.map(({ evidence }) => evidence) }),
    answers,
  };
}

function stakeOf({ id, weighed }: Matter): Stake[] {
  if (!weighed || weighed.runs.length === 0) return [];
  const { score, runs, movesABestLap } = weighed;
  return [{ id, listedAs: score.entrant.seat.listedAs, run: runOf(score), runs, movesABestLap }];
}

/** Sorts a race's matters into questions and remarks, as far as the race alone can tell. */
export function askedIn(race: Race, matters: Matter[]): Asked {
  const questions = matters.filter(isQuestion).slice(0, MAX_QUESTIONS);
  const remarks = matters.filter((matter) => !isQuestion(matter)).slice(0, MAX_QUESTIONS);
  return {
    questions: questions.map((matter) => questionOf(race, matter)),
    remarks: remarks.map((matter) => questionOf(race, matter)),
    stakes: race.opening.meeting ? [...questions, ...remarks].flatMap(stakeOf) : [],
  };
}

export const stakesOf = (asked: Question[], stakes: Stake[]): Stake[] =>
  stakes.filter((stake) => asked.some(({ id }) => id === stake.id));

/** Makes questions of the remarks that could move a place in the round. That is judged anew as its results come in. */
export function withRound<Verdict extends Asked>(verdict: Verdict, judge: RoundJudge | undefined): Verdict {
  const { questions, remarks = [], stakes = [] } = verdict;
  const ids = new Set(
    stakesOf(remarks, stakes)
      .filter((stake) => judge?.(stake))
      .map(({ id }) => id),
  );
  if (ids.size === 0) return verdict;
  return {
    ...verdict,
    questions: [...questions, ...remarks.filter(({ id }) => ids.has(id))],
    remarks: remarks.filter(({ id }) => !ids.has(id)),
  };
}
