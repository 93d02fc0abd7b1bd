import type { Car } from './car';
import { CarPark } from './car-park';
import { countBack } from './count-back';
import { Crossings } from './crossings';
import { type Entrant, fieldOf, firstHeardUs } from './field';
import { countedBack, type Finish, finishOf, latestFirstCrossingUs, withGraceAfterRestart } from './finish';
import { ofKinds } from '../recording/amendments';
import { Race } from '../recording/race';
import { questionId } from '../asking/finding';
import { rank } from './ranking';
import { type Competitor, type Score, scoreOf } from './scoring';
import { type PartEndMs, Starts } from './starts';

/** A race by laps ends when nobody has crossed for this long. */
const DESERTED_US = 3600e6;
/** A car that first crosses more than this many laps after the flag is warming up for the next race. */
const STRAY_LAPS_AFTER_FLAG = 1.5;

export interface Scoreboard extends Finish {
  /** They are in the order of the result. */
  scores: Score[];
  strays: Entrant[];
  starts: Starts;
  /** When the race's own clock started. It is undefined until it has. */
  zeroUs: number | undefined;
  /** No crossing after this counts. */
  endUs: number;
  /** Where the rules alone would have ended it. */
  uncutEndUs: number;
  allFinished: boolean;
  /** The moment for which all this was worked out. */
  nowUs: number;
  /** What each red flag has been counted back to. */
  partEndsMs: PartEndMs[];
  parks: Parks;
}

/** The cars as they count, and as they had driven up to each red flag. */
interface Parks {
  counted: CarPark;
  toTheFlags: CarPark;
}

export const hasFlagFallen = (race: Race, { scores }: Scoreboard): boolean =>
  race.isOver || scores.some(({ finished }) => finished);

function transponderOf(race: Race, { traces, gridSlot }: Entrant): string {
  if (gridSlot !== null) return traces[0].transponder;
  return traces.reduce((a, b) => (race.firstCrossingUs(b) < race.firstCrossingUs(a) ? b : a)).transponder;
}

/** Works out how a race stands. */
export class Counter {
  /** It can take the cars of an earlier scoreboard over. */
  constructor(
    readonly race: Race,
    private parks?: Parks,
  ) {}

  /** `nowUs` bears on the predictions alone. */
  scoreboard(nowUs = this.race.lastUs): Scoreboard {
    const { race } = this;
    const field = fieldOf(race);
    const { starts, candidates, partEndsMs, parks } = this.count(
      field.filter(({ admission }) => !['stray', 'dropped'].includes(admission)),
    );
    const outsiders = field.filter(({ admission }) => admission === 'stray');
    const zeroUs = this.zeroUsOf(candidates, outsiders);

    const latestUs = latestFirstCrossingUs(race, carsOf(candidates), zeroUs ?? Infinity);
    const isLate = ({ entrant, car }: Competitor): boolean =>
      entrant.admission === 'admitted' && car.firstUs > Math.min(latestUs, race.stopUs, Number.MAX_VALUE);
    const competitors = candidates.filter((each) => !isLate(each));
    const byRules = withGraceAfterRestart(race, finishOf(race.rules, carsOf(competitors)), carsOf(competitors));
    const finish = race.countedBackUs < Infinity ? countedBack(race, carsOf(competitors), byRules) : byRules;
    const lastZeroUs = this.lastZeroUsOf(carsOf(competitors), zeroUs, finish);
    const uncutEndUs = this.endUsOf(lastZeroUs, byRules);
    const endUs = Math.min(race.stopUs, uncutEndUs);
    const scores = competitors.map((each) => scoreOf(race, each, finish, endUs, nowUs));
    rank(race, scores);

    const allFinished = this.haveAllFinished(scores);
    const lastFinishUs = Math.max(...scores.map(({ car, driven }) => car.endsUs[driven - 1] ?? -Infinity));
    const flagUs = race.isUnderRedFlag ? Infinity : lastZeroUs + (finish.flagMs ?? Infinity) * 1000;
    const afterFlagUs = flagUs + STRAY_LAPS_AFTER_FLAG * (starts.paceUs ?? Infinity);
    const lastStrayUs = Math.min(allFinished ? lastFinishUs : endUs, afterFlagUs, Number.MAX_VALUE);
    const others = [...outsiders, ...candidates.filter(isLate).map(({ entrant }) => entrant)];
    const isStray = (entrant: Entrant): boolean =>
      this.firstRacingUs(entrant) <= lastStrayUs && !this.isLeftOut(entrant);
    const strays = race.counting.asks === 'nothing' ? [] : others.filter(isStray);
    return { ...finish, scores, strays, starts, zeroUs, endUs, uncutEndUs, allFinished, nowUs, partEndsMs, parks };
  }

  /** A stray is dismissed by dropping it, and also by leaving its question as it is. */
  private isLeftOut({ traces }: Entrant): boolean {
    const id = questionId('stray', traces[0].transponder);
    return ofKinds(this.race.amendments, 'leave').some(({ questions }) => questions.includes(id));
  }

  /** A car that crosses only under a red flag is no stray. */
  private firstRacingUs({ traces }: Entrant): number {
    const crossings = new Crossings(this.race, traces);
    const firstsUs = this.race.parts.map(({ fromUs, untilUs }) => {
      const firstUs = crossings.firstFrom(fromUs);
      return firstUs <= untilUs ? firstUs : Infinity;
    });
    return Math.min(...firstsUs);
  }

  private count(
    entrants: Entrant[],
  ): Pick<Scoreboard, 'starts' | 'partEndsMs' | 'parks'> & { candidates: Competitor[] } {
    const { race } = this;
    const field = entrants.map((entrant) => ({ entrant, crossings: new Crossings(race, entrant.traces) }));
    const starts = new Starts(
      race,
      field.map(({ crossings }) => crossings),
    );
    const earlier = this.parks;
    const parks = { toTheFlags: new CarPark(), counted: new CarPark() };
    this.parks = parks;
    const countsBack = race.redFlags.length > 0 && race.counting.redFlagsCount === 'back';
    const toTheFlags = (countsBack ? field : []).map(({ crossings }) =>
      parks.toTheFlags.count(race, crossings, starts.of(crossings), earlier?.toTheFlags),
    );
    const { starts: ended, partEndsMs } = countsBack
      ? countBack(race, toTheFlags, starts.paceUs)
      : { starts: [], partEndsMs: [] };
    const candidates = field.map(({ entrant, crossings }, index) => {
      const car = parks.counted.count(race, crossings, ended[index] ?? starts.of(crossings), earlier?.counted);
      return { entrant, car, transponder: transponderOf(race, entrant) };
    });
    return { starts, candidates, partEndsMs, parks };
  }

  /** If a staggered race has the wrong cars listed, the strays that are driving it start its clock, so that it ends. */
  private zeroUsOf(candidates: Competitor[], strays: Entrant[]): number | undefined {
    const { race } = this;
    if (race.rules.start !== 'staggered') return race.startUs;
    const driving = strays.filter(({ traces }) => traces[0].paceUs(race.shortestUs) !== undefined);
    const ofField = Math.min(...candidates.map(({ car }) => car.firstUs));
    const ofStrays = Math.min(...driving.map((entrant) => firstHeardUs(race, entrant)));
    return [ofField, ofStrays].find(Number.isFinite);
  }

  /** The zero of the clock that started last. A car that sets off when the others' time has run out does not count. */
  private lastZeroUsOf(cars: Car[], zeroUs: number | undefined, { deadlineMs }: Finish): number {
    if (zeroUs === undefined) return Infinity;
    const restartUs = this.race.parts.at(-1)?.fromUs ?? zeroUs;
    let lastUs = zeroUs + this.race.pausedUs(restartUs);
    for (const ownUs of cars.flatMap(({ clockZeroUs }) => clockZeroUs ?? []).sort((a, b) => a - b))
      if (ownUs <= lastUs + deadlineMs * 1000) lastUs = Math.max(lastUs, ownUs);
    return lastUs;
  }

  private endUsOf(lastZeroUs: number, { flagMs, deadlineMs }: Finish): number {
    const { race } = this;
    if (race.isUnderRedFlag) return Infinity;
    const isOpenEnded = race.rules.time === null && flagMs === undefined;
    const activeUs = Math.max(lastZeroUs, race.lastUs, race.parts.at(-1)?.fromUs ?? -Infinity);
    return Math.min(isOpenEnded ? activeUs + DESERTED_US : Infinity, lastZeroUs + deadlineMs * 1000);
  }

  private haveAllFinished(scores: Score[]): boolean {
    const { rules, counting } = this.race;
    // In an open race of one lap, a car is not known until it has finished.
    const isListKnown = counting.knowsEntries ? rules.drivers.length > 0 : scores.length === rules.drivers.length;
    const isSprint = rules.laps === 1 && rules.start !== 'staggered' && !scores.some(({ car }) => car.lineMs > 0);
    if (isSprint && !isListKnown) return false;
    return (
      scores.some(({ finished }) => finished) && scores.every(({ finished, disqualified }) => finished || disqualified)
    );
  }
}

const carsOf = (competitors: Competitor[]): Car[] => competitors.map(({ car }) => car);
