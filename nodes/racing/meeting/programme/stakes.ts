import type { Run } from '../../../contract/meeting';
import type { RoundJudge } from '../../race/asking/questions';
import type { ClassProgramme } from './class-programme';
import type { KnownRaces, MeetingRace } from './meeting-race';
import { compareBestLaps, compareRuns } from './scoring';

/** With more answers than this to try out, one of them will change something. */
const MAX_TRIALS = 40;

/** Judges the remarks of one heat against the other runs of its class. A final is a round by itself, and needs no judge. */
export function roundJudgeOf(classes: ClassProgramme[], { classId, label, run }: MeetingRace): RoundJudge | undefined {
  const host = classes.find(({ own }) => own.id === classId);
  if (label.stage !== 'round' || !host?.own.plan || !run) return undefined;
  const { rounds } = host;
  const { rank } = host.own.plan;
  const compare = rank === 'lap' ? compareBestLaps : compareRuns;
  const bestOf = (entry: number): Run | undefined =>
    rounds.flatMap(({ runs }) => runs.get(entry) ?? []).sort(compare)[0];

  return ({ listedAs, run: asItIs, runs: ifAnswered, movesABestLap }) => {
    if (rank === 'lap' && movesABestLap) return true;
    const entry = run.listed.find(({ transponder }) => transponder === listedAs)?.entry;
    const { own } = classes.find((each) => each.own.entries.has(entry ?? 0)) ?? host;
    const others = [...own.entries.values()].filter(({ id, isWithdrawn }) => id !== entry && !isWithdrawn);
    const passes = (from: Run, to: Run, rival: Run | undefined): boolean =>
      rival !== undefined && Math.sign(compare(from, rival)) !== Math.sign(compare(to, rival));
    const ofRound = rounds[label.round - 1]?.runs;
    const inRound = others.filter(({ id }) => !run.grid.includes(id)).map(({ id }) => ofRound?.get(id));
    if (ifAnswered.some((answered) => inRound.some((rival) => passes(asItIs, answered, rival)))) return true;
    if (rank === 'points') return false;

    // Where the best run or lap of all rounds ranks, the rivals are the others' best.
    const ofOtherRounds = rounds.flatMap(({ runs }, index) =>
      index === label.round - 1 ? [] : (runs.get(entry ?? 0) ?? []),
    );
    const bestWith = (one: Run): Run => [one, ...ofOtherRounds].sort(compare)[0] ?? one;
    const bests = others.map(({ id }) => bestOf(id));
    return ifAnswered.some((answered) => bests.some((rival) => passes(bestWith(asItIs), bestWith(answered), rival)));
  };
}

/** The races as they would be after each answer that is open. It is undefined if some answer's result cannot be foreseen. */
export function racesIfAnswered(
  known: KnownRaces,
  open: MeetingRace[],
  judgeOf: (race: MeetingRace) => RoundJudge | undefined,
): KnownRaces[] | undefined {
  const trials: KnownRaces[] = [];
  for (const race of open) {
    const result = race.run?.result;
    if (!result?.questionStakes) return undefined;
    const raised = result.stakes.filter((stake) => judgeOf(race)?.(stake));
    for (const { listedAs, runs } of [...result.questionStakes, ...raised]) {
      if (listedAs === null) return undefined;
      for (const run of runs) {
        const rows = result.rows.map((row) => (row.listedAs === listedAs ? { ...row, run } : row));
        trials.push({ ...known, resultOf: (id) => (id === result.id ? { ...result, rows } : known.resultOf(id)) });
      }
    }
  }
  return trials.length > MAX_TRIALS ? undefined : trials;
}
