import { randomUUID } from 'node:crypto';
import { Problem, type Text, asProblem, text } from '../../base/texts';
import { type Traces, eraseTraces } from '../../storage/erasure';
import { JournalWriter } from '../../storage/writer';
import type { UploadHealth } from '../../track/health';
import { type Answer, describe } from './answer';
import { Conflicts } from './conflicts';
import { DiskQueue, type Upload } from './queue';
import { RefusedLaps } from './refused';
import { type Request, Requests } from './requests';

const FIRST_RETRY_MS = 1000;
const LAST_RETRY_MS = 60_000;
const TEST_TIMEOUT_MS = 10_000;
/** The http request node complains of a blank URL at once. Taking it for set by mistake only queues a lap. */
const COMPLAINT_STEP_MS = 20;
/** Each step takes a turn of the event loop, as each wire does, so a busy host does not outrun the complaint. */
const COMPLAINT_STEPS = 10;
/** For this long after a start, the server may still be working on a request of the run before. */
const RESTART_MS = 60_000;
const LINGER_MS = 500;

export interface OutboxListener {
  request(request: Request): void;
  changed(): void;
  warn(problem: Text): void;
}

/** Sends laps in order, one at a time, until the server has taken each. */
export class Outbox {
  readonly requests: Requests;
  readonly writer: JournalWriter;
  private lastAnswer: Text | null = null;
  private readonly queue: DiskQueue;
  private readonly refused: RefusedLaps;
  private url: 'unknown' | 'blank' | 'set' = 'unknown';
  /** Laps that came while the URL was not known to be set. They wait for the moment that it takes to find out. */
  private undecided: { lap: Upload; release: () => void }[] = [];
  private state: 'idle' | 'sending' | 'waiting' | 'closed' = 'closed';
  private failure: Text | null = null;
  private retryMs = FIRST_RETRY_MS;
  private timeoutMs = 0;
  private timer: NodeJS.Timeout | undefined;
  private lastRequest: { attempt: string; lap: Upload } | undefined;
  /** The lap for which a request may have arrived without our hearing of it. */
  private unansweredId: string | undefined;
  private readonly conflicts: Conflicts;
  private readonly startedAtMs = performance.now();

  /** Nothing is sent until `attach`. */
  constructor(
    folder: string,
    private listener: OutboxListener,
  ) {
    const warn = (problem: Text): void => this.listener.warn(problem);
    this.requests = new Requests((request) => this.listener.request(request));
    this.writer = new JournalWriter(() => this.listener.changed(), LINGER_MS);
    this.refused = new RefusedLaps(folder, this.writer, warn);
    this.conflicts = new Conflicts(folder, this.writer, warn);
    this.queue = new DiskQueue(folder, this.writer, warn);
    this.unansweredId = this.queue.peek()?.id;
  }

  /** Starts, or goes on for the node that a deploy has put in its predecessor's place. */
  attach(timeoutMs: number, listener: OutboxListener): void {
    this.timeoutMs = timeoutMs;
    this.listener = listener;
    this.stopSending();
    this.writer.reopen();
    this.state = 'idle';
    this.retryMs = FIRST_RETRY_MS;
    // The rest of the flow has yet to start.
    if (this.health.backlog > 0) this.retryIn(FIRST_RETRY_MS);
  }

  get health(): UploadHealth {
    return {
      backlog: this.queue.length + this.conflicts.count,
      refused: this.refused.count,
      enabled: this.url !== 'blank',
      cause: this.writer.problem ?? this.failure,
      lastAnswer: this.lastAnswer,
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

  /** Takes the word of a store at the far end, which knows laps by their ids, and may answer an earlier request. */
  acknowledge(id: string): void {
    const accepted: Answer = { kind: 'accepted', status: 200 };
    if (this.lastRequest?.lap.id !== id) return;
    if (this.state === 'sending') return this.requests.answer(this.lastRequest.attempt, accepted);
    if (this.state === 'waiting') this.settle(this.lastRequest.lap, accepted);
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
    this.lastAnswer = describe(answer);
    if (answer.kind === 'accepted') return answer.status;
    throw new Problem(this.lastAnswer.key, this.lastAnswer.params);
  }

  /** Queues the refused laps again, and cuts short any wait. Resolves to their number. */
  async retry(): Promise<number> {
    const count = this.refused.count > 0 ? await this.refused.requeue(this.queue) : 0;
    if (this.state === 'waiting') this.state = 'idle';
    this.retryMs = FIRST_RETRY_MS;
    this.sendNext();
    this.listener.changed();
    return count;
  }

  /** Takes a driver's name out of the laps that wait. */
  async forget(traces: Traces): Promise<void> {
    for (const { lap } of this.undecided) eraseTraces(lap, traces);
    for (const part of [this.queue, this.refused, this.conflicts]) await part.forget(traces);
  }

  async close(): Promise<void> {
    this.stopSending();
    this.queue.close();
    await this.writer.close();
  }

  private stopSending(): void {
    if (this.state === 'sending') this.unansweredId = this.lastRequest?.lap.id;
    this.state = 'closed';
    clearTimeout(this.timer);
    this.requests.close();
    if (this.url === 'unknown' && this.undecided.length > 0) this.urlIsSet();
    else if (this.url === 'blank') this.urlIsBlank();
  }

  private enqueue(lap: Upload, release: () => void): void {
    try {
      this.queue.push(lap, release);
    } catch (error) {
      // The lap's hold is not released, so the decoder replays it after a restart.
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
      const conflict = this.conflicts.next;
      const lap = conflict && conflict.inMs <= 0 ? conflict.lap : (this.queue.peek() ?? this.undecided[0]?.lap);
      if (lap) this.send(lap);
      else if (conflict) this.timer = setTimeout(() => this.sendNext(), conflict.inMs);
    });
  }

  private send(lap: Upload): void {
    this.state = 'sending';
    // The flow gets a copy to change as it likes.
    const attempt = this.requests.post(structuredClone(lap), this.timeoutMs, (answer) => this.settle(lap, answer));
    this.lastRequest = { attempt, lap };
    if (this.url !== 'set') this.awaitComplaint(COMPLAINT_STEPS);
  }

  private awaitComplaint(steps: number): void {
    if (steps === 0) this.urlIsSet();
    else this.timer = setTimeout(() => this.awaitComplaint(steps - 1), COMPLAINT_STEP_MS);
  }

  private settle(lap: Upload, answer: Answer): void {
    clearTimeout(this.timer);
    this.state = 'idle';
    this.orRetry(() => this.answered(lap, answer));
    this.listener.changed();
  }

  private answered(lap: Upload, answer: Answer): void {
    this.lastAnswer = describe(answer);
    if (answer.kind === 'no-url') {
      this.urlIsBlank();
      if (this.health.backlog > 0) this.retryIn(LAST_RETRY_MS);
      return;
    }
    this.urlIsSet();
    if (answer.kind === 'failed') {
      if (answer.unanswered && !this.conflicts.has(lap)) this.unansweredId = lap.id;
      return this.failed(answer.cause, answer.retryAfterMs);
    }
    let release: (() => void) | undefined;
    const onStored = (): void => release?.();
    if (answer.kind === 'accepted') this.conflicts.remove(lap);
    else if (answer.kind !== 'conflict' || !this.triesAgain(lap, answer.retryAfterMs, onStored)) {
      if (!this.refused.hasRoom) return this.failed(text('upload.status', { status: answer.status }));
      this.refused.add(lap, answer.status, onStored);
      this.conflicts.remove(lap);
      this.listener.warn(text('outbox.refused', { id: lap.id, status: answer.status }));
    }
    if (this.queue.peek()?.id === lap.id) release = this.queue.shift();
    if (answer.kind === 'accepted') release?.();
    this.failure = null;
    this.retryMs = FIRST_RETRY_MS;
    this.sendNext();
  }

  /** Whether a 409 may mean "still working on it". If so, the lap waits among the conflicts. */
  private triesAgain(lap: Upload, retryAfterMs: number | undefined, onStored: () => void): boolean {
    if (this.conflicts.has(lap)) {
      this.writer.whenStored(onStored);
      return this.conflicts.postpone(lap, retryAfterMs ?? 0);
    }
    const isReplayed = lap.recovered === true && performance.now() - this.startedAtMs < RESTART_MS;
    const mayBeRunning = retryAfterMs !== undefined || lap.id === this.unansweredId || isReplayed;
    return mayBeRunning && this.conflicts.add(lap, retryAfterMs ?? 0, onStored);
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
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      this.state = 'idle';
      this.sendNext();
    }, delayMs);
  }
}
