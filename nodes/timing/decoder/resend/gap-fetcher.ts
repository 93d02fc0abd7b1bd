import { Patience } from './patience';
import { BATCH, type Range, retryDelayMs, sizeOf, STRAGGLER_MS } from './range';

/** The old end of a long gap is asked for this often, before the decoder is suspected of having forgotten it. */
const TRIES_AT_THE_FRONT = 2;
/** A decoder might refuse a range whose start it has forgotten, so the requests at the new end take turns in size. */
const SIZES_AT_THE_BACK = [BATCH, BATCH, BATCH, 10, 1];
/** A decoder that has answered nothing in so many gaps knows no resend, and gets only a moment from then on. */
const GAPS_TO_KNOW_A_DECODER = 2;
const MOMENT_MS = 1000;

export interface Gaps {
  /** The gap before the first passing that is held back. */
  first(): Range | null;
  /** The last number, up to the given one, that is missing. */
  lastMissing(until: number): number;
  /** How long the passing after the first gap has been held back. */
  waitedMs(): number;
  giveUpFirst(): void;
  send(request: Range): void;
}

/** One gap that is being fetched. */
interface Errand {
  gap: Range;
  /** The last number of the latest request from the gap's old end. */
  askedUntil: number;
  /** The same for the first request since the gap last shrank. All that it asked for runs out of patience together. */
  firstAskedUntil: number | undefined;
  unanswered: number;
  /** The decoder answers at the gap's new end alone, as one with a short memory does. */
  isFromBack: boolean;
}

/** Asks the decoder for the passings that are missing before those that are held back, and decides when to give up. */
export class GapFetcher {
  /** Whether the decoder has ever sent a passing again. */
  hasAnswered = false;
  private gapsGivenUp = 0;
  private errand: Errand | undefined;
  private isConnected = false;
  private readonly patience = new Patience();
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly gaps: Gaps) {}

  private get knowsNoResend(): boolean {
    return !this.hasAnswered && this.gapsGivenUp >= GAPS_TO_KNOW_A_DECODER;
  }

  linkUp(): void {
    this.isConnected = true;
    this.begin();
  }

  linkDown(): void {
    this.isConnected = false;
    this.stop();
  }

  stop(): void {
    clearTimeout(this.timer);
    this.errand = undefined;
  }

  /** Call this for each sign that the link works, after any passing in it has been dealt with. */
  heard(): void {
    if (!this.errand) return;
    this.patience.hear();
    if (this.patience.isExhausted) this.giveUp(this.errand);
  }

  /** A passing has come that was released long since, so the decoder is still working through earlier requests. */
  isBusy(): void {
    this.patience.restart();
  }

  /** Call this for each new passing, after it has been released or held. */
  arrived(number: number): void {
    const { errand } = this;
    const gap = this.gaps.first();
    if (!errand || !gap || gap.from > errand.askedUntil) return this.begin();

    const hasShrunk = gap.from > errand.gap.from || gap.until < errand.gap.until;
    if (gap.from > errand.gap.from) errand.isFromBack = false;
    else if (hasShrunk && number > errand.askedUntil + 1) errand.isFromBack = true;
    errand.gap = gap;
    if (hasShrunk) {
      this.patience.restart();
      errand.firstAskedUntil = undefined;
      errand.unanswered = 0;
    }
    // Once the end of a range has come, what is still missing from it is most likely lost.
    if (number === errand.askedUntil || (hasShrunk && errand.isFromBack)) this.askAgainIn(STRAGGLER_MS, errand);
    else if (hasShrunk) this.askAgainIn(retryDelayMs(0), errand);
  }

  private begin(): void {
    const gap = this.gaps.first();
    this.stop();
    if (!gap || !this.isConnected) return;
    this.errand = { gap, askedUntil: gap.from, firstAskedUntil: undefined, unanswered: 0, isFromBack: false };
    this.patience.restart();
    this.ask(this.errand);
  }

  /** The old end is asked for every time, since only that lets passings be released, and the checkpoint move on. */
  private ask(errand: Errand): void {
    const { gap, unanswered } = errand;
    const leftMs = this.knowsNoResend ? MOMENT_MS - this.gaps.waitedMs() : Infinity;
    if (leftMs <= 0) return this.giveUp(errand);

    errand.askedUntil = this.gaps.lastMissing(gap.from + BATCH - 1);
    errand.firstAskedUntil ??= errand.askedUntil;
    // Whether a decoder includes `until` is unknown, so each request asks for one more.
    this.gaps.send({ from: gap.from, until: errand.askedUntil + 1 });
    const sizeAtTheBack = SIZES_AT_THE_BACK[unanswered % SIZES_AT_THE_BACK.length] ?? BATCH;
    const mayBeForgotten = errand.isFromBack || unanswered >= TRIES_AT_THE_FRONT;
    if (mayBeForgotten && sizeOf(gap) > sizeAtTheBack)
      this.gaps.send({ from: gap.until - sizeAtTheBack + 1, until: gap.until + 1 });
    this.askAgainIn(Math.min(leftMs, retryDelayMs(unanswered)), errand);
  }

  private askAgainIn(delayMs: number, errand: Errand): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      errand.unanswered++;
      this.ask(errand);
    }, delayMs);
  }

  private giveUp({ gap, firstAskedUntil = gap.until }: Errand): void {
    const lastHopeless = Math.max(gap.until, firstAskedUntil);
    for (let next = this.gaps.first(); next && next.until <= lastHopeless; next = this.gaps.first()) {
      this.gaps.giveUpFirst();
      this.gapsGivenUp++;
    }
    this.begin();
  }
}
