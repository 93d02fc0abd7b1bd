import { CLOCK_TOLERANCE_US } from './decoder-clock';
import type { Arrival } from './held-passings';
import { LivePace } from './live-pace';

const MAX_KEPT = 200;
/** After a broken link, a decoder that has not been rebooted gets this long to show it, or until its answer is overdue. */
const BENEFIT_OF_THE_DOUBT_MS = 1000;

const offsetUs = ({ record, atMs }: Arrival): number => (record.decoderTimeUs ?? 0) - atMs * 1000;

interface Numbering {
  /** It gets the passings that turn out to be of a new numbering. */
  rebooted(arrivals: Arrival[]): void;
  /** Whether the decoder has been asked for a passing of the old numbering, and may yet send it. */
  awaitsAnswer(): boolean;
}

/**
 * A passing whose number and time are both too low is the answer to another client's resend, or else the first of a
 * decoder that has been rebooted. It waits here until that shows.
 */
export class OldPassings {
  private kept: Arrival[] = [];
  private pace = new LivePace();
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly numbering: Numbering) {}

  /** `mayHaveRebooted` says that the link has broken since the old numbering was last heard. */
  add(arrival: Arrival, mayHaveRebooted: boolean): void {
    this.kept.push(arrival);
    if (this.kept.length > MAX_KEPT) this.kept.shift();
    if (this.pace.keepsPace(arrival.record.decoderTimeUs ?? 0)) {
      const cameLive = (other: Arrival): boolean => Math.abs(offsetUs(other) - offsetUs(arrival)) < CLOCK_TOLERANCE_US;
      this.numbering.rebooted(this.takeAll().filter(cameLive));
    } else if (mayHaveRebooted) this.timer ??= setTimeout(() => this.decide(), BENEFIT_OF_THE_DOUBT_MS);
  }

  /** Call this when the old numbering has been heard again, or the link is down. */
  dismiss(): void {
    if (this.kept.length > 0) this.takeAll();
  }

  private decide(): void {
    if (this.numbering.awaitsAnswer()) this.timer = setTimeout(() => this.decide(), BENEFIT_OF_THE_DOUBT_MS);
    else this.numbering.rebooted(this.takeAll());
  }

  private takeAll(): Arrival[] {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.pace = new LivePace();
    return this.kept.splice(0);
  }
}
