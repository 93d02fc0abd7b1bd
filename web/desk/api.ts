import { type Parameters, queryOf } from '../state/address';
import type { Page } from '../state/page';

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
