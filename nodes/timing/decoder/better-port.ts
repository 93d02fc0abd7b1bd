import { Problem } from '../../base/texts';
import type { Address } from './link';
import { probe } from './probe';

const RETRY_MS = 15_000;

export interface BetterPortListener {
  /** Where the decoder would speak P3, and the id that it must give there. */
  candidate(): (Address & { decoderId: string }) | undefined;
  /** Returns false if this is no moment to change ports. */
  found(port: number): boolean;
}

/** Text cannot be resent. So while `auto` has settled on a text port, this keeps trying the decoder's P3 port. */
export class BetterPort {
  private search: AbortController | undefined;
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly listener: BetterPortListener) {}

  start(acceptZeroCrc: boolean): void {
    if (this.search) return;
    this.search = new AbortController();
    void this.look(acceptZeroCrc, this.search.signal);
  }

  stop(): void {
    clearTimeout(this.timer);
    this.search?.abort();
    this.search = undefined;
  }

  private async look(acceptZeroCrc: boolean, signal: AbortSignal): Promise<void> {
    const candidate = this.listener.candidate();
    if (!candidate) return;
    const finding = await probe(candidate, { acceptZeroCrc, signal, asks: false });
    if (signal.aborted) return;
    const isBetter =
      !(finding instanceof Problem) && finding.protocol === 'P3' && finding.decoderId === candidate.decoderId;
    if (isBetter && this.listener.found(candidate.port)) return this.stop();
    this.timer = setTimeout(() => void this.look(acceptZeroCrc, signal), RETRY_MS);
  }
}
