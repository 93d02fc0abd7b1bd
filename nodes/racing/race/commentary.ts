import type { Entrant, RaceEvent } from '../../base/race-events';
import type { RaceHead } from '../../contract/race';
import type { Score } from './scoring';

/** The seconds left that are announced. */
const MARKS = [3600, 1800, 1200, 600, 300, 240, 180, 120, 60, 30, 10];
/** A mark that was passed longer ago, as during a cut link, is no longer true. */
const FRESH_SECONDS = 2;

/** Finds the events in a race's standings, by comparing them with the last that it saw. */
export class Commentary {
  private leader: string | undefined;
  private readonly finishers = new Set<string>();
  private secondsLeft = Infinity;
  private hasFlagged = false;
  private result = '';

  *follow(
    { state, rules, seconds, flag }: RaceHead,
    scores: Score[],
    entrantOf: (score: Score) => Entrant,
  ): Generator<RaceEvent> {
    const figures = (score: Score): Entrant & Pick<Score, 'place' | 'laps' | 'totalMs'> => ({
      ...entrantOf(score),
      place: score.place,
      laps: score.laps,
      totalMs: score.totalMs,
    });
    if (state !== 'running' && state !== 'finished') return;

    const left = rules.time === null ? Infinity : Math.ceil(rules.time) - seconds;
    const mark = MARKS.find(
      (each) => each >= left && each < left + FRESH_SECONDS && each < this.secondsLeft && each < (rules.time ?? 0),
    );
    this.secondsLeft = Math.min(this.secondsLeft, left);
    if (state === 'running' && mark) yield { event: 'time', seconds: mark };
    if (flag && !this.hasFlagged) yield { event: 'flag' };
    this.hasFlagged ||= flag;

    const [first, second] = scores;
    if (
      state === 'running' &&
      first &&
      first.driven > 0 &&
      second?.place !== 1 &&
      first.car.transponder !== this.leader
    ) {
      this.leader = first.car.transponder;
      if (!first.finished) yield { event: 'lead', ...entrantOf(first) };
    }
    const arrivals = scores.filter(({ car, finished }) => finished && !this.finishers.has(car.transponder));
    for (const score of arrivals.sort(
      (a, b) => (a.car.endsUs[a.driven - 1] ?? 0) - (b.car.endsUs[b.driven - 1] ?? 0),
    )) {
      this.finishers.add(score.car.transponder);
      yield { event: 'finish', ...figures(score) };
    }

    const result =
      state === 'finished'
        ? `=${scores.map(({ car, place, laps, totalMs }) => [car.transponder, place, laps, totalMs]).join()}`
        : '';
    if (result !== this.result) yield { event: 'result', results: scores.map(figures) };
    this.result = result;
  }
}
