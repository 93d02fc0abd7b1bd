import type { Run } from '../../../contract/meeting';
import type { RoundJudge } from '../../race/asking/questions';
import type { MeetingRace } from './meeting-race';
import type { ClassProgramme } from './programme';
import { compareBestLaps, compareRuns } from './scoring';

/** Judges the remarks of one heat against the other runs of its class. A final is a round by itself, and needs no judge. */
export function roundJudgeOf({ own, rounds }: ClassProgramme, { label, run }: MeetingRace): RoundJudge | undefined {
  if (label.stage !== 'round' || !own.plan || !run) return undefined;
  const { rank } = own.plan;
  const compare = rank === 'lap' ? compareBestLaps : compareRuns;
  const bestOf = (entry: number): Run | undefined =>
    rounds.flatMap(({ runs }) => runs.get(entry) ?? []).sort(compare)[0];

  return ({ listedAs, run: asItIs, runs: ifAnswered, movesABestLap }) => {
    if (rank === 'lap' && movesABestLap) return true;
    const entry = run.listed.find(({ transponder }) => transponder === listedAs)?.entry;
    const others = [...own.entries.values()].filter(({ id, isWithdrawn }) => id !== entry && !isWithdrawn);
    const passes = (from: Run, to: Run, rival: Run | undefined): boolean =>
      rival !== undefined && Math.sign(compare(from, rival)) !== Math.sign(compare(to, rival));
    const ofRound = rounds[label.round - 1]?.runs;
    const inRound = others.filter(({ id }) => !run.grid.includes(id)).map(({ id }) => ofRound?.get(id));
    if (ifAnswered.some((answered) => inRound.some((rival) => passes(asItIs, answered, rival)))) return true;
    if (rank === 'points') return false;

    // Where the best run or lap of all rounds ranks, the rivals are the others' best.
    const earlier = rounds.flatMap(({ runs }, index) =>
      index === label.round - 1 ? [] : (runs.get(entry ?? 0) ?? []),
    );
    const bestWith = (one: Run): Run => [one, ...earlier].sort(compare)[0] ?? one;
    const bests = others.map(({ id }) => bestOf(id));
    return ifAnswered.some((answered) => bests.some((rival) => passes(bestWith(asItIs), bestWith(answered), rival)));
  };
}
