import type { CommandAnswer } from '../../nodes/contract/commands';
import { type Parameters, queryOf } from '../state/address';
import type { Page } from '../state/page';
import type { Outcome } from './desk';

const UNAUTHORISED = 401;

/** A refusal, or a request that got no answer, has a `reply` that starts with `ERR`. */
export type Answer<T> = Partial<T> & { reply?: string };

/** Posts JSON, or a file. A token that is no longer good is forgotten. */
export async function post<T>(
  { choices: { token }, choose, language, t }: Page,
  route: string,
  body: object,
  parameters: Parameters = {},
): Promise<Answer<T>> {
  const request: RequestInit =
    body instanceof Blob
      ? { body, headers: { 'Content-Type': 'application/octet-stream', 'X-Amb-Token': token } }
      : { body: JSON.stringify({ token, ...body }), headers: { 'Content-Type': 'application/json' } };
  try {
    const response = await fetch(route + queryOf({ ...parameters, language }), {
      ...request,
      method: 'POST',
      credentials: 'same-origin',
    });
    if (response.status === UNAUTHORISED) choose({ token: '' });
    return (await response.json()) as Answer<T>;
  } catch {
    return { reply: `ERR ${t('desk.noAnswer')}` } as Answer<T>;
  }
}

export const errorIn = ({ reply }: { reply?: string }): string | undefined =>
  reply?.startsWith('ERR') ? reply.slice(4) : undefined;

/** Posts commands one after another, up to the first that fails. Those that were done can be undone in either case. */
export async function sendCommands(page: Page, bodies: object[]): Promise<Outcome> {
  const replies: string[] = [];
  const undo: string[] = [];
  for (const body of bodies) {
    const answer = await post<CommandAnswer>(page, 'command', body);
    const error = errorIn(answer);
    if (error !== undefined)
      return { kind: 'failed', text: [error, ...replies.map((reply) => `✓ ${reply}`)].join(' · '), undo };
    replies.push((answer.reply ?? '').slice('OK '.length));
    if (answer.undo) undo.unshift(answer.undo);
  }
  return { kind: 'done', text: replies.join(' · '), undo };
}

/** Posts a file to a route that answers as a command does. */
export async function sendFile(page: Page, route: string, file: Blob): Promise<Outcome> {
  const answer = await post<CommandAnswer>(page, route, file);
  const error = errorIn(answer);
  if (error !== undefined) return { kind: 'failed', text: error };
  return { kind: 'done', text: (answer.reply ?? '').slice('OK '.length), undo: answer.undo ? [answer.undo] : [] };
}
