import { randomUUID } from 'node:crypto';
import { JournalWriter } from '../disk/writer';
import { afterDelivery } from '../shared/receipt';
import { Problem, type Text, asProblem, text } from '../shared/texts';
import type { Answer } from './answer';
import { DiskQueue, type Upload } from './queue';
import { RefusedLaps } from './refused';
import { type Request, Requests } from './requests';

const FIRST_RETRY_MS = 1000;
const LAST_RETRY_MS = 60_000;
const REQUEST_TIMEOUT_MS = 20_000;
const TEST_TIMEOUT_MS = 10_000;
const LINGER_MS = 500;

export interface OutboxState {
  backlog: number;
  refused: number;
  /** False once the http request node has said that it has no URL. */
  enabled: boolean;
  /** Why the last attempt failed, or why the queue cannot be stored. */
  problem: Text | null;
}

export interface OutboxListener {
  request(request: Request): void;
  changed(): void;
  warn(problem: Text): void;
}

/** Sends laps in order, one at a time, until the server has taken each. */
export class Outbox {
  readonly requests: Requests;
  private readonly writer: JournalWriter;
  private readonly queue: DiskQueue;
  private readonly refused: RefusedLaps;
  private url: 'unknown' | 'blank' | 'set' = 'unknown';
  /** Laps that came while the URL was not known to be set. They wait for the few turns that it takes to find out. */
  private undecided: { lap: Upload; release: () => void }[] = [];
  private state: 'idle' | 'sending' | 'waiting' | 'closed' = 'idle';
  private failure: Text | null = null;
  private retryMs = FIRST_RETRY_MS;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    folder: string,
    private readonly listener: OutboxListener,
  ) {
    const warn = (problem: Text): void => listener.warn(problem);
    this.requests = new Requests((request) => listener.request(request));
    this.writer = new JournalWriter(() => listener.changed(), LINGER_MS);
    this.refused = new RefusedLaps(folder, this.writer, warn);
    this.queue = new DiskQueue(folder, this.writer, warn);
    // The rest of the flow has yet to start.
    if (this.queue.length > 0) this.retryIn(FIRST_RETRY_MS);
  }

  get summary(): OutboxState {
    return {
      backlog: this.queue.length,
      refused: this.refused.count,
      enabled: this.url !== 'blank',
      problem: this.writer.problem ?? this.failure,
    };
  }

  /** `release` is called once the lap is safe: on disk, on the server, or not wanted. */
  add(lap: Upload, release: () => void): void {
    if (this.url === 'set' || (this.url === 'unknown' && this.queue.length > 0)) this.enqueue(lap, release);
    else this.undecided.push({ lap, release });
    // With a blank URL every lap tries again, so that typing one in is all it takes.
    if (this.url === 'blank' && this.state === 'waiting') this.state = 'idle';
    this.sendNext();
    this.listener.changed();
  }

  /** Posts a lap marked as a test, past the queue. */
  async test(): Promise<number> {
    const lap = {
      id: `test-${randomUUID()}`,
      test: true,
      transponder: '0',
      time: new Date().toISOString(),
      lapTimeMs: 23_050,
    };
    const answer = await new Promise<Answer>((resolve) => this.requests.post(lap, TEST_TIMEOUT_MS, resolve));
    if (answer.kind === 'accepted') return answer.status;
    if (answer.kind === 'no-url') throw new Problem('upload.noUrl');
    const { key, params } = answer.kind === 'failed' ? answer.cause : text('upload.status', { status: answer.status });
    throw new Problem(key, params);
  }

  /** Queues the refused laps again, and cuts short any wait. Resolves to their number. */
  async retry(): Promise<number> {
    const count = this.refused.count > 0 ? await this.refused.requeue(this.queue) : 0;
    if (this.state === 'waiting') this.state = 'idle';
    this.sendNext();
    this.listener.changed();
    return count;
  }

  async close(): Promise<void> {
    this.state = 'closed';
    clearTimeout(this.timer);
    this.requests.close();
    // A lap that is on the wire to this node still arrives, and must be in the last write.
    await new Promise<void>((resolve) => afterDelivery(resolve, 2));
    if (this.url !== 'blank') this.urlIsSet();
    this.urlIsBlank();
    this.queue.close();
    await this.writer.close();
  }

  private enqueue(lap: Upload, release: () => void): void {
    try {
      this.queue.push(lap, release);
    } catch (error) {
      release();
      this.listener.warn(text('outbox.lost', { id: lap.id, cause: asProblem(error) }));
    }
  }

  private urlIsSet(): void {
    this.url = 'set';
    for (const { lap, release } of this.undecided.splice(0)) this.enqueue(lap, release);
  }

  /** A backlog from when there was a URL stays. */
  private urlIsBlank(): void {
    this.url = 'blank';
    this.failure = null;
    for (const { release } of this.undecided.splice(0)) release();
  }

  private sendNext(): void {
    if (this.state !== 'idle') return;
    clearTimeout(this.timer);
    this.orRetry(() => {
      const lap = this.queue.peek() ?? this.undecided[0]?.lap;
      if (!lap) return;
      this.state = 'sending';
      // The flow gets a copy to change as it likes.
      const attempt = this.requests.post(structuredClone(lap), REQUEST_TIMEOUT_MS, (answer) => {
        this.orRetry(() => this.answered(lap, answer));
        this.listener.changed();
      });
      // The http request node complains of a blank URL at once. If it has not by now, it has one.
      if (this.url !== 'set') afterDelivery(() => this.requests.isOpen(attempt) && this.urlIsSet());
    });
  }

  private answered(lap: Upload, answer: Answer): void {
    this.state = 'idle';
    if (answer.kind === 'no-url') {
      this.urlIsBlank();
      if (this.queue.length > 0) this.retryIn(LAST_RETRY_MS);
      return;
    }
    this.urlIsSet();
    if (answer.kind === 'failed') return this.failed(answer.cause, answer.retryAfterMs);
    if (answer.kind === 'refused' && !this.refused.hasRoom)
      return this.failed(text('upload.status', { status: answer.status }));

    let release: (() => void) | undefined;
    if (answer.kind === 'refused') {
      this.refused.add(lap, answer.status, () => release?.());
      this.listener.warn(text('outbox.refused', { id: lap.id, status: answer.status }));
    }
    if (this.queue.peek()?.id === lap.id) release = this.queue.shift();
    if (answer.kind === 'accepted') release?.();
    this.failure = null;
    this.retryMs = FIRST_RETRY_MS;
    this.sendNext();
  }

  private orRetry(action: () => void): void {
    try {
      action();
    } catch (error) {
      this.failed(asProblem(error));
      this.listener.changed();
    }
  }

  private failed(cause: Text, retryAfterMs = 0): void {
    this.failure = cause;
    this.retryIn(Math.max(this.retryMs, retryAfterMs));
    this.retryMs = Math.min(this.retryMs * 2, LAST_RETRY_MS);
  }

  private retryIn(delayMs: number): void {
    this.state = 'waiting';
    this.timer = setTimeout(() => {
      this.state = 'idle';
      this.sendNext();
    }, delayMs);
  }
}
