import * as v from 'valibot';
import { Problem, asProblem } from '../../base/texts';
import { SnapshotFile } from '../../storage/snapshot-file';
import { JournalWriter } from '../../storage/writer';
import { type Announcement, discovery } from './discovery';
import { type Address, isUnanswered } from './link';
import { knownPorts } from './ports';
import { decoderFields } from './settings';
import { subnetProblem } from './subnet';

/** Within this time any other decoder would have announced itself too. */
const ALONE_MS = 6000;
const STILL_THERE_MS = 12_000;
const NAMED = 5;

const knownSchema = v.object({ decoderId: v.string(), host: v.string(), port: v.number() });
type Known = v.InferOutput<typeof knownSchema>;

const listed = (heard: Announcement[]): string =>
  heard
    .slice(0, NAMED)
    .map(({ decoderId, host }) => `${decoderId} (${host})`)
    .join(', ') + (heard.length > NAMED ? ', …' : '');

/** Chooses where a decoder node with the host `auto` connects. It is asked only while the link is down. */
export class Finder {
  private known: Known | undefined;
  private trying: Known | undefined;
  private attempts = 0;
  /** The known decoder's latest announcements, which no flood can push out: from its old address, and from another. */
  private heardThereMs = -Infinity;
  private elsewhere: Announcement | undefined;
  private stopWatching: (() => void) | undefined;
  private readonly file: SnapshotFile<Known>;
  private readonly writer: JournalWriter;

  constructor(
    path: string,
    private readonly warn: (problem: Problem) => void,
  ) {
    this.writer = new JournalWriter((problem) => problem && warn(problem));
    this.file = new SnapshotFile(this.writer, path, 'found-decoder', knownSchema);
  }

  start(): void {
    this.writer.reopen();
    this.stopWatching ??= discovery.watch((heard) => {
      if (heard.decoderId !== this.known?.decoderId) return;
      if (heard.host === this.known.host) this.heardThereMs = heard.lastMs;
      else this.elsewhere = heard;
    });
    this.tidily(() => {
      this.known ??= this.file.read(this.warn);
    });
  }

  /** A typed address makes it forget, which is how a club changes to another decoder. */
  forget(): void {
    this.stop();
    this.writer.reopen();
    this.tidily(() => {
      if (this.known || this.file.exists) this.file.remove();
    });
    this.known = undefined;
  }

  /** The next address to try, or why there is none. The default port stands for whichever known one answers. */
  aim(port: number): Address | Problem {
    const ports = port === decoderFields.port.fallback && knownPorts().length > 0 ? knownPorts() : [port];
    const { known, elsewhere } = this;
    const isFresh = (atMs = -Infinity): boolean => performance.now() - atMs < STILL_THERE_MS;
    if (known) {
      const hasMoved =
        elsewhere &&
        isFresh(elsewhere.lastMs) &&
        (elsewhere.lastMs > this.heardThereMs + ALONE_MS || this.attempts % 2 === 1);
      this.attempts++;
      this.trying = {
        ...known,
        host: hasMoved ? elsewhere.host : known.host,
        port: ports.includes(known.port) ? known.port : port,
      };
      return this.trying;
    }
    const { heard } = discovery;
    const [only] = heard;
    if (heard.some(({ decoderId }) => decoderId !== only?.decoderId))
      return new Problem('discovery.several', { decoders: listed(heard) });
    if (!only || performance.now() - only.firstMs < ALONE_MS)
      return discovery.problem ?? new Problem('discovery.listening');
    const { decoderId, host } = heard.reduce((a, b) => (b.lastMs > a.lastMs ? b : a));
    this.trying = { decoderId, host, port: ports[this.attempts++ % ports.length] ?? port };
    return this.trying;
  }

  /** The known decoder's P3 port, if another is in use although the settings leave the choice to the node. */
  betterPort(port: number): Known | undefined {
    const { known } = this;
    const [best] = knownPorts();
    const isFree = port === decoderFields.port.fallback;
    return known && isFree && best !== undefined && known.port !== best ? { ...known, port: best } : undefined;
  }

  changePort(port: number): void {
    if (!this.known) return;
    const known = { ...this.known, port };
    this.known = known;
    this.tidily(() => this.file.save(known));
  }

  /** Finds a better cause for a failed attempt: the known decoder has gone and others are there, or it is out of reach. */
  explain(cause: Problem, host: string): Problem {
    const { heard } = discovery;
    const { known } = this;
    if (known && heard.length > 0 && heard.every(({ decoderId }) => decoderId !== known.decoderId))
      return new Problem('discovery.replaced', { id: known.decoderId, decoders: listed(heard) });
    // A refusal may come from a router. But a decoder whose announcements are heard is on this very cable.
    const isRefusedNearby = cause.key === 'link.refused' && heard.some((each) => each.host === host);
    return (isUnanswered(cause.key) || isRefusedNearby ? subnetProblem(host) : null) ?? cause;
  }

  /** Checks the id in a record, and returns a problem if it is another decoder's. Text has no such ids, and gives null. */
  confirm(decoderId: string | null): Problem | null {
    const { trying } = this;
    if (!trying || trying === this.known) return null;
    if (decoderId !== null && decoderId !== trying.decoderId)
      return new Problem('discovery.impostor', { host: trying.host, id: trying.decoderId, other: decoderId });
    if (JSON.stringify(trying) !== JSON.stringify(this.known)) this.tidily(() => this.file.save(trying));
    if (trying.host !== this.known?.host) {
      this.heardThereMs = performance.now();
      this.elsewhere = undefined;
    }
    this.known = trying;
    this.attempts = 0;
    return null;
  }

  async close(): Promise<void> {
    this.stop();
    await this.writer.close();
  }

  private stop(): void {
    this.stopWatching?.();
    this.stopWatching = undefined;
    this.trying = undefined;
  }

  /** A failure of the file is only logged, since the decoder can be found again after a restart. */
  private tidily(work: () => unknown): void {
    try {
      work();
    } catch (error) {
      this.warn(asProblem(error));
    }
  }
}
