import { isBelieved } from '../../base/messages';
import { clubNameOf, LOGBOOK, type Logbook } from '../../club/logbook';
import { whoOf } from '../../club/standings/lap';
import type { Who } from '../../contract/laps';
import type { RaceHead } from '../../contract/race';
import type { RaceView } from '../../racing/race/running/control';
import type { Score } from '../../racing/race/counting/scoring';
import { RACES } from '../../racing/races';
import { Track } from '../../track/track';

export interface Competitor extends Who {
  /** The same for as long as the run lasts. */
  id: string;
  laps: number;
  totalMs: number;
  bestLap: number;
  bestMs: number | null;
  /** How often it has crossed, and the times of each of those crossings, counted from 1, where they are known. */
  crossings: number;
  crossing(number: number): { lapMs: number; totalMs: number } | undefined;
}

/** What a scoreboard shows: a race, or a session of practice. */
export interface Run {
  id: string;
  name: string;
  trackName: string;
  flag: 'Green ' | 'Red   ' | 'Finish' | '      ';
  lapsToGo: number | null;
  secondsToGo: number;
  seconds: number;
  /** The time at the track, such as `2026-06-06 12:30:01`. */
  local: string;
  /** The competitors come in the order of their positions. */
  competitors: Competitor[];
}

type Part = Omit<Run, 'trackName' | 'local'>;

function flagOf({ state, flag }: RaceHead, isRestart: boolean): Run['flag'] {
  if (state === 'finished' || flag) return 'Finish';
  if (state === 'paused' || (state === 'countdown' && isRestart)) return 'Red   ';
  return state === 'running' ? 'Green ' : '      ';
}

function competitorOf(score: Score, who: Who): Competitor {
  const { car, entrant, laps, totalMs, bestMs, driven, hasStarted } = score;
  const lapZeros = hasStarted && !car.isFromGrid(0) ? 1 : 0;
  const crossing: Competitor['crossing'] = (number) => {
    const index = number - 1 - lapZeros;
    return index < 0 ? { lapMs: 0, totalMs: car.lineMs } : { lapMs: car.lapMs(index), totalMs: car.endsMs[index] ?? 0 };
  };
  const bestLap = score.bestLap === undefined ? 0 : score.bestLap + 1;
  return {
    id: entrant.traces[0].transponder,
    ...who,
    laps,
    totalMs,
    bestMs,
    bestLap,
    crossings: driven + lapZeros,
    crossing,
  };
}

function raceRun({ head, board, nameOf }: RaceView): Part {
  const { id, state, rules } = head;
  const elapsed = state === 'countdown' || state === 'waiting' ? 0 : head.seconds;
  const name = head.name || `Race ${id}`;
  return {
    id: `race ${id}`,
    // Clients cut a name short, so the word that matters stands first.
    name: state === 'finished' && head.provisional ? `Provisional: ${name}` : name,
    flag: flagOf(head, board.zeroUs !== undefined),
    lapsToGo: rules.laps && Math.max(0, rules.laps - (board.scores[0]?.driven ?? 0)),
    secondsToGo: state === 'finished' ? 0 : Math.max(0, Math.ceil(rules.time ?? 0) - elapsed),
    seconds: elapsed,
    competitors: board.scores.map((score) => competitorOf(score, nameOf(score))),
  };
}

/** A driver's total is the sum of the laps that count. */
function practiceRun(logbook: Logbook | undefined): Part {
  const standings = logbook?.liveStandings();
  const session = logbook?.currentSession();
  const drivers = standings?.byDriver() ?? [];
  const competitors = drivers.map(({ runners, latest, figures: { laps, bestMs } }): Competitor => {
    const totalMs = runners.reduce((sum, { total }) => sum + total.sumMs, 0);
    const crossings = runners.reduce(
      (sum, { assignment: { from }, recent }) => sum + (recent.at(-1)?.lapNumber ?? from) - from + 1,
      0,
    );
    const last = latest.recent.at(-1);
    const crossing: Competitor['crossing'] = (number) =>
      number === crossings && last && !last.struck && isBelieved(last.doubt)
        ? { lapMs: last.lapTimeMs, totalMs }
        : undefined;
    const [id = ''] = runners.map(({ assignment }) => `${assignment.transponder} ${assignment.from}`).sort();
    const bestLap = runners.find(({ total }) => total.bestMs === bestMs)?.bestLapNumber ?? 0;
    return { id, ...whoOf(latest.who), laps, totalMs, bestMs, bestLap, crossings, crossing };
  });
  const sinceFirstLapMs = logbook && standings && drivers.length > 0 ? logbook.clock.now() - standings.firstLapMs : 0;
  return {
    id: `session ${session?.file}`,
    name: session?.label ?? '',
    flag: drivers.length > 0 ? 'Green ' : '      ',
    lapsToGo: null,
    secondsToGo: 0,
    seconds: Math.max(0, Math.floor(sinceFirstLapMs / 1000) || 0),
    competitors,
  };
}

export function presentRun(track: Track): Run {
  const { slots } = track;
  const logbook = slots.get(LOGBOOK);
  const race = slots.get(RACES)?.shown();
  const part = race ? raceRun(race) : practiceRun(logbook);
  return {
    ...part,
    trackName: clubNameOf(track),
    local: logbook?.clock.local() ?? new Date().toLocaleString('sv'),
  };
}
