import type { Announced, RaceEvent } from '../../../base/race-events';
import type { RaceHead, RaceState } from '../../../contract/race';
import type { RaceView } from './control';
import type { Score } from '../counting/scoring';

/** The seconds left that are announced. */
const MARKS = [3600, 1800, 1200, 600, 300, 240, 180, 120, 60, 30, 10];
/** A mark that was passed longer ago, as during a cut link, is no longer true. */
const FRESH_SECONDS = 2;

type Announce = (score: Score) => Announced;

function figuresOf(score: Score, announce: Announce): Announced & Pick<Score, 'place' | 'laps' | 'totalMs'> {
  return { ...announce(score), place: score.place, laps: score.laps, totalMs: score.totalMs };
}

const finishUs = ({ car, driven }: Score): number => car.endsUs[driven - 1] ?? 0;

/** Finds the events in a race's standings, by comparing them with the last that it saw. */
export class Commentary {
  private state: RaceState | undefined;
  private leader: string | undefined;
  private readonly finishers = new Set<string>();
  private secondsLeft = Infinity;
  private hasFlagged = false;
  private result = '';

  *follow({ head, board: { scores } }: RaceView, announce: Announce): Generator<RaceEvent> {
    const { state } = head;
    yield* this.changeOfState(head);
    // Counting back may take a car's finish away again.
    if (state === 'paused') for (const each of scores) if (!each.finished) this.finishers.delete(each.transponder);
    if (state === 'running') yield* this.timeLeft(head);
    if (state !== 'running' && state !== 'finished') return;
    if (head.flag && !this.hasFlagged) yield { event: 'flag' };
    this.hasFlagged ||= head.flag;
    if (state === 'running') yield* this.lead(scores, announce);

    const arrivals = scores.filter(({ transponder, finished }) => finished && !this.finishers.has(transponder));
    for (const score of arrivals.sort((a, b) => finishUs(a) - finishUs(b))) {
      this.finishers.add(score.transponder);
      yield { event: 'finish', ...figuresOf(score, announce) };
    }
    if (state === 'finished') yield* this.resultIfNew(head, scores, announce);
  }

  private *changeOfState({ state, rules }: RaceHead): Generator<RaceEvent> {
    const before = this.state;
    this.state = state;
    if (state === before) return;
    if (state === 'abandoned') {
      this.result = '';
      yield { event: 'abandoned' };
    }
    if (state === 'paused') yield { event: 'pause' };
    if (state === 'running' && before === 'waiting' && rules.start === 'gate') yield { event: 'start', tone: false };
  }

  private *timeLeft({ rules: { time }, seconds }: RaceHead): Generator<RaceEvent> {
    if (time === null) return;
    const left = Math.ceil(time) - seconds;
    const mark = MARKS.find(
      (each) => each >= left && each < left + FRESH_SECONDS && each < this.secondsLeft && each < time,
    );
    this.secondsLeft = Math.min(this.secondsLeft, left);
    if (mark) yield { event: 'time', seconds: mark };
  }

  private *lead([first, second]: Score[], announce: Announce): Generator<RaceEvent> {
    if (!first || first.driven === 0 || second?.place === 1 || first.transponder === this.leader) return;
    this.leader = first.transponder;
    if (!first.finished) yield { event: 'lead', ...announce(first) };
  }

  private *resultIfNew({ provisional }: RaceHead, scores: Score[], announce: Announce): Generator<RaceEvent> {
    const rows = scores.map(({ transponder, place, laps, totalMs }) => [transponder, place, laps, totalMs]);
    const result = JSON.stringify([provisional, rows]);
    if (result === this.result) return;
    this.result = result;
    yield { event: 'result', provisional, results: scores.map((score) => figuresOf(score, announce)) };
  }
}
