import { type Text, asProblem, asStatus, oneLine, render } from '../base/texts';
import { type Response, json } from './exchange';

const MAX_REASON_LENGTH = 1000;

/** Any handler throws this to answer with an error. */
export class Refusal extends Error {
  constructor(
    readonly statusCode: number,
    readonly reason: Text,
  ) {
    super(render(reason));
  }

  /** Any other failure is the server's. It is told in its short form, since the long one may hold a path. */
  static of(error: unknown): Refusal {
    return error instanceof Refusal ? error : new Refusal(500, asStatus(asProblem(error)));
  }

  /** The routes that need the password answer `{ reply }`, as a command does. All others answer `{ error }`. */
  response(language: string, form: 'error' | 'reply' = 'error'): Response {
    const words = oneLine(render(this.reason, language), MAX_REASON_LENGTH);
    const response = json(form === 'reply' ? { reply: `ERR ${words}` } : this.body(words), this.statusCode);
    if (this.statusCode === 429) response.headers['Retry-After'] = '60';
    return response;
  }

  protected body(words: string): object {
    return { error: words };
  }
}

/** The refusal on every route of laps while amb-session cannot start. It also passes for an answer of `health`. */
export class StoreUnavailable extends Refusal {
  constructor(cause: Text) {
    super(503, asStatus(cause));
  }

  protected override body(cause: string): object {
    return { ok: false, error: cause, store: { ok: false, cause } };
  }
}
