import { LATEST_ANSWER_MS } from './patience';
import { BATCH, type Range, retryDelayMs, STRAGGLER_MS } from './range';

const PATIENCE_MS = LATEST_ANSWER_MS + 1000;
/** An answer that ends short may have stalled, so the search goes on until one brings nothing. Busy traffic always brings some. */
const MAX_SHORT_ANSWERS = 10;

export interface Frontier {
  /** The first number that has not been released. It is null before the first passing. */
  next(): number | null;
  /** Whether the passing before that one would be recognised. */
  knowsLast(): boolean;
  hasGap(): boolean;
  send(request: Range): void;
  /** The search has ended. */
  ended(): void;
}

/** The requests for the passings from one number on. */
interface Round {
  from: number;
  askedAtMs: number;
  unanswered: number;
  answer: 'none' | 'nothing-missed' | 'missed';
}

/** After a connection is made, this looks for passings past the last known one, until the decoder has no more. */
export class CatchUp {
  private round: Round | undefined;
  private lastAsked = { from: -Infinity, atMs: -Infinity };
  private shortAnswers = 0;
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly frontier: Frontier) {}

  get isUnderWay(): boolean {
    return this.round !== undefined;
  }

  begin(): void {
    this.shortAnswers = 0;
    this.beginRound();
  }

  stop(): void {
    if (!this.round) return;
    clearTimeout(this.timer);
    this.round = undefined;
    this.frontier.ended();
  }

  /** Whether this number may be an answer, and not a car that is passing now. One may trickle in after the search. */
  hasAskedFor(number: number): boolean {
    const { from, atMs } = this.lastAsked;
    return number <= from + BATCH && (this.isUnderWay || performance.now() - atMs < PATIENCE_MS);
  }

  /** Call this for each passing that was asked for, after it has been released or held. */
  arrived(number: number, { wasMissed, looksOld }: { wasMissed: boolean; looksOld: boolean }): void {
    const { round } = this;
    if (!round) return;
    if (looksOld) this.reviewIn(retryDelayMs(0), round);
    else if (round.answer === 'none') this.reviewIn(STRAGGLER_MS, round);
    if (round.answer !== 'missed') round.answer = wasMissed ? 'missed' : 'nothing-missed';
    if (number >= round.from + BATCH - 1 && !this.frontier.hasGap()) this.begin();
  }

  private beginRound(): void {
    const from = this.frontier.next();
    if (from === null) return this.stop();
    this.round = { from, askedAtMs: performance.now(), unanswered: 0, answer: 'none' };
    this.lastAsked = { from, atMs: performance.now() };
    this.ask(this.round);
  }

  private ask(round: Round): void {
    const { from, unanswered } = round;
    // The last known passing is asked for too, so that an answer comes even if nothing was missed.
    const wide = { from: this.frontier.knowsLast() ? from - 1 : from, until: from + BATCH };
    // A decoder might refuse a range that ends past its last passing, so the second and third request are for one.
    const requests = [wide, { from, until: from + 1 }, { from, until: from }];
    this.frontier.send(requests[unanswered] ?? wide);
    this.reviewIn(retryDelayMs(unanswered), round);
  }

  private reviewIn(delayMs: number, round: Round): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.review(round), delayMs);
  }

  private review(round: Round): void {
    if (this.frontier.hasGap()) return this.reviewIn(STRAGGLER_MS, round);
    if (round.answer === 'nothing-missed') return this.stop();
    if (round.answer === 'missed') return this.lookFurther(round);
    // Nothing is lost by giving up here: the next car shows any gap.
    if (performance.now() - round.askedAtMs > PATIENCE_MS) return this.stop();
    round.unanswered++;
    this.ask(round);
  }

  private lookFurther({ from, unanswered }: Round): void {
    const found = (this.frontier.next() ?? from) - from;
    const wasNarrow = unanswered === 1 || unanswered === 2;
    const isShort = found < BATCH && !wasNarrow;
    this.shortAnswers = isShort ? this.shortAnswers + 1 : 0;
    if (this.shortAnswers >= MAX_SHORT_ANSWERS) this.stop();
    else this.beginRound();
  }
}
