const BATCH = 100;
/** Three tries make about a second, and a request or an answer that is lost costs only one of them. */
const QUIET_MS = 350;
const TRIES = 3;
/** Once the end of a range has come, what is still missing from it is most likely lost. */
const STRAGGLER_MS = 50;

/** Passing numbers, both ends included. */
export interface Range {
  from: number;
  until: number;
}

export interface Wants {
  /** The first number that has not been released; null before the first passing. */
  next(): number | null;
  /** The first gap before a passing that is held back. */
  gap(): Range | null;
  giveUpGap(): void;
  send(request: Range): void;
}

const contains = ({ from, until }: Range, number: number): boolean => number >= from && number <= until;

/** Decides what to ask the decoder for, and when to stop asking. */
export class Resender {
  private connected = false;
  /** After a connection is made, a probe looks for passings past the last known one, until the decoder has no more. */
  private probe: { highest: number; isNarrow: boolean; answered: boolean } | null = null;
  private asked: Range | null = null;
  private tries = 0;
  private fromBack = false;
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly wants: Wants) {}

  linkUp(): void {
    this.connected = true;
    this.probe = { highest: -1, isNarrow: false, answered: false };
    this.askAfresh();
  }

  linkDown(): void {
    this.connected = false;
    this.reset();
  }

  /** Forgets what was asked, as when the numbering has started again. */
  reset(): void {
    clearTimeout(this.timer);
    this.asked = null;
    this.probe = null;
    this.fromBack = false;
  }

  /** Whether this number may be the answer to a probe, and not a car that is passing now. */
  isProbed(number: number): boolean {
    return this.probe !== null && number <= this.probe.highest;
  }

  /** Call this for each new passing, after it has been released or held. */
  arrived(number: number, how: 'live' | 'recovered' | 'surely-old'): void {
    const wasProbing = this.probe !== null;
    // Only a passing beyond the probe shows that there is no more to find; one that seems live may not be.
    if (how === 'live' && !this.isProbed(number)) this.probe = null;
    else if (this.probe) this.probe.answered = true;
    // The tries that a silent probe has used up do not count against a gap.
    if (wasProbing) this.tries = 0;
    const { asked } = this;
    const gap = this.wants.gap();
    const stillAwaited = gap ? asked && gap.from <= asked.until && gap.until >= asked.from : this.isProbed(number + 1);
    if (!asked || !stillAwaited || (!gap && number >= asked.until)) return this.askAfresh();
    // Live traffic must not keep a probe open, or all of it would count as recovered.
    if (contains(asked, number) && (gap || how === 'surely-old')) {
      this.tries = 0;
      this.wait(number === asked.until ? STRAGGLER_MS : QUIET_MS);
    }
  }

  private askAfresh(): void {
    this.tries = 0;
    this.ask();
  }

  private ask(): void {
    const gap = this.wants.gap();
    const next = this.wants.next();
    if (!this.connected) return;
    if (gap) {
      const from = this.fromBack ? Math.max(gap.from, gap.until - BATCH + 1) : gap.from;
      this.asked = { from, until: Math.min(gap.until, from + BATCH - 1) };
      // Whether a decoder includes `until` is unknown, so ask for one more.
      this.wants.send({ from, until: this.asked.until + 1 });
    } else if (this.probe && next !== null) {
      this.asked = { from: next, until: next + BATCH - 1 };
      this.probe = { highest: next + BATCH, isNarrow: this.tries > 0, answered: false };
      // A decoder might refuse a range that ends past its last passing, so the later tries narrow it to one.
      this.wants.send({ from: next, until: next + ([BATCH, 1, 0][this.tries] ?? 0) });
    } else {
      return this.reset();
    }
    this.wait(QUIET_MS);
  }

  private wait(delayMs: number): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.quiet(), delayMs);
  }

  private quiet(): void {
    const exhausted = ++this.tries >= TRIES;
    if (this.wants.gap()) {
      // A decoder whose memory holds only the newer part of a long gap answers from that end alone.
      this.fromBack = !exhausted && !this.fromBack;
      if (!exhausted) return this.ask();
      this.wants.giveUpGap();
      this.askAfresh();
    } else if (this.probe?.answered) {
      if (this.probe.isNarrow) this.askAfresh();
      else this.reset();
    } else if (exhausted) this.reset();
    else this.ask();
  }
}
