import { type Text, text } from '../../base/texts';

const REFUSES_CONTENT = [400, 413, 422];
const CONFLICT = 409;
/** A gateway's way of saying that the server behind it never answered. */
const GATEWAY_FAILURES = [502, 504];
const MAX_RETRY_AFTER_MS = 3_600_000;

/** What came of one request. No form holds the URL or the server's text, since either may carry a secret. */
export type Answer =
  | { kind: 'accepted' | 'refused'; status: number }
  /** The server has this lap already, or is still working on an earlier request for it. */
  | { kind: 'conflict'; status: number; retryAfterMs?: number }
  /** `unanswered`: the request may have reached the server all the same. */
  | { kind: 'failed'; cause: Text; unanswered: boolean; retryAfterMs?: number }
  | { kind: 'no-url' };

function retryAfterMs(headers: unknown): number | undefined {
  const { 'retry-after': value, date } = (headers ?? {}) as Record<string, unknown>;
  if (typeof value !== 'string') return undefined;
  // A date is measured against the server's own clock: the Pi's may be days off.
  const nowMs = typeof date === 'string' ? Date.parse(date) : Date.now();
  const delayMs = /^\s*\d+\s*$/.test(value) ? Number(value) * 1000 : Date.parse(value) - nowMs;
  return delayMs > 0 ? Math.min(delayMs, MAX_RETRY_AFTER_MS) : 0;
}

/** The stock http request node gives a number, or for a network error a word such as ECONNREFUSED. */
export function readAnswer(statusCode: unknown, headers: unknown): Answer {
  if (typeof statusCode !== 'number') {
    const code = typeof statusCode === 'string' && /^\w{1,60}$/.test(statusCode) ? statusCode : null;
    return {
      kind: 'failed',
      cause: code ? text('upload.network', { code }) : text('upload.noAnswer'),
      unanswered: true,
    };
  }
  if (statusCode >= 200 && statusCode < 300) return { kind: 'accepted', status: statusCode };
  if (REFUSES_CONTENT.includes(statusCode)) return { kind: 'refused', status: statusCode };
  const status = statusCode;
  const retryAfter = retryAfterMs(headers);
  if (status === CONFLICT) return { kind: 'conflict', status, retryAfterMs: retryAfter };
  const unanswered = GATEWAY_FAILURES.includes(status);
  return { kind: 'failed', cause: text('upload.status', { status }), unanswered, retryAfterMs: retryAfter };
}

export function describe(answer: Answer): Text {
  if (answer.kind === 'no-url') return text('upload.noUrl');
  return answer.kind === 'failed' ? answer.cause : text('upload.status', { status: answer.status });
}
