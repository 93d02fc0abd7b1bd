import { randomUUID } from 'node:crypto';
import { type Answer, readAnswer } from './answer';
import type { Upload } from './queue';

/** The http request node times out first. Ours is for when it gives no output at all. */
const GRACE_MS = 2000;

export interface Request {
  attempt: string;
  lap: Upload;
  timeoutMs: number;
}

/** Matches the answers that come back over the wires to the requests that went out. */
export class Requests {
  private readonly open = new Map<string, (answer: Answer | null) => void>();

  constructor(private readonly send: (request: Request) => void) {}

  post(lap: Upload, timeoutMs: number, onAnswer: (answer: Answer) => void): string {
    const attempt = randomUUID();
    const settle = (answer: Answer | null): void => {
      clearTimeout(timer);
      this.open.delete(attempt);
      if (answer) onAnswer(answer);
    };
    const timer = setTimeout(() => settle(readAnswer(undefined, {})), timeoutMs + GRACE_MS);
    this.open.set(attempt, settle);
    this.send({ attempt, lap, timeoutMs });
    return attempt;
  }

  /** A network error comes twice, from the Catch node and from the output. Only the first answer counts. */
  answer(attempt: string, answer: Answer): void {
    this.open.get(attempt)?.(answer);
  }

  close(): void {
    for (const settle of this.open.values()) settle(null);
  }
}
