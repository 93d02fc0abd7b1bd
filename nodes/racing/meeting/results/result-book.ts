import { RecentMap } from '../../../base/recent-map';
import type { Run } from '../../../contract/meeting';
import { HOLE_CAUSES, type HoleCause } from '../../../contract/race';
import { RaceControl, type RaceStanding } from '../../race/running/control';
import { Race } from '../../race/recording/race';
import type { Opening } from '../../race/recording/lines';
import { raceOf } from '../../race/results/results';
import type { Score } from '../../race/counting/scoring';
import { Meeting } from '../recording/meeting';

/** This holds the races of the largest meeting, their reruns, and those of another that is being looked at. */
const MAX_RESULTS = 2000;

export interface ResultRow extends Run {
  transponders: string[];
  driverId: string | null;
  hasStarted: boolean;
}

/** As much of a race as a meeting needs. */
export interface RaceResult {
  /** Which race of which meeting it was started as. */
  meeting: Opening['meeting'];
  state: 'running' | 'finished' | 'abandoned';
  local: string;
  provisional: boolean;
  holes: HoleCause[];
  rows: ResultRow[];
}

export type ResultOf = (race: number) => RaceResult | undefined;

function rowOf({
  entrant: { traces },
  car,
  driven,
  laps,
  totalMs,
  bestMs,
  disqualified,
  hasStarted,
}: Score): ResultRow {
  const isWholeLap = !car.isFromGrid(car.bests[driven - 1] ?? -1);
  return {
    transponders: traces.map(({ transponder }) => transponder),
    driverId: traces[0].line.who?.driverId ?? null,
    laps,
    totalMs,
    bestMs: isWholeLap ? bestMs : null,
    disqualified,
    hasStarted,
  };
}

function resultFrom({ opening }: Race, { head, board }: RaceStanding): RaceResult {
  const state = head.state === 'finished' || head.state === 'abandoned' ? head.state : 'running';
  const rows = state === 'finished' ? board.scores.map(rowOf) : [];
  return {
    meeting: opening.meeting,
    state,
    local: opening.local,
    provisional: state === 'finished' && head.provisional,
    holes: HOLE_CAUSES.filter((cause) => head.notes.includes(cause)),
    rows,
  };
}

/** Keeps the results of meetings' races at hand, so that a correction of one needs no other to be read again. */
export class ResultBook {
  /** It grows whenever a result changes. */
  version = 0;
  /** A race whose file is lost is null, and counts as not run. */
  private readonly results = new RecentMap<number, RaceResult | null>(MAX_RESULTS);

  constructor(private readonly control: RaceControl) {}

  readonly resultOf: ResultOf = (race) => this.results.get(race) ?? undefined;

  take(race: Race, standing: RaceStanding): void {
    if (!race.opening.meeting) return;
    const result = resultFrom(race, standing);
    if (JSON.stringify(result) === JSON.stringify(this.results.get(race.id))) return;
    this.results.set(race.id, result);
    this.version++;
  }

  /** The damaged lines of a meeting's own file, and of those of its races that they have made unreadable. */
  damagedLinesOf({ damagedLines, decisions }: Meeting): number {
    const lost = [...decisions.starts.values()].flat().filter(({ race }) => this.results.get(race) === null);
    return lost.reduce((sum, { race }) => sum + this.control.files.damagedLines(race), damagedLines);
  }

  lacks(meeting: Meeting): boolean {
    return this.lacking(meeting).length > 0;
  }

  async readRacesOf(meeting: Meeting): Promise<void> {
    // The last race may have had passings since it was reviewed.
    const last = this.control.race;
    if (last?.opening.meeting) this.take(last, this.control.standingOf(last));
    for (const id of this.lacking(meeting)) {
      const race = await raceOf(this.control, id).catch(() => undefined);
      // A correction may have brought a newer result meanwhile.
      if (this.results.has(id)) continue;
      this.results.set(id, race ? resultFrom(race, this.control.standingOf(race)) : null);
      this.version++;
    }
  }

  private lacking({ decisions }: Meeting): number[] {
    const ids = [...decisions.starts.values()].flat().map(({ race }) => race);
    return ids.filter((id) => !this.results.has(id));
  }
}
