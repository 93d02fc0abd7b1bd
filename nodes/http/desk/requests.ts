import type { IncomingMessage } from 'node:http';
import * as v from 'valibot';
import { text } from '../../base/texts';
import { Refusal } from '../refusal';

const MAX_JSON_BYTES = 16_000;
const BODY_TIMEOUT_MS = 60_000;

/** Another site's page can make a browser post here, but cannot hide where it comes from. */
export function refuseOtherOrigins({ headers }: IncomingMessage): void {
  const { origin, host, 'x-forwarded-host': forwarded, 'sec-fetch-site': site } = headers;
  const hosts = [host, ...String(forwarded ?? '').split(',')].map((each) => each?.trim().toLowerCase());
  const isOwnHost =
    origin === undefined ||
    (URL.canParse(origin) && new URL(origin).host !== '' && hosts.includes(new URL(origin).host));
  // Browsers send the first header over HTTPS only, where it also sees through a proxy.
  if (site === undefined ? !isOwnHost : site !== 'same-origin') throw new Refusal(403, text('desk.otherOrigin'));
}

/** Checks the type, which no form on another site can send, and the stated size. Returns the refusal for a larger body. */
function expect({ headers }: IncomingMessage, type: string, maxBytes: number): Refusal {
  const tooLarge = new Refusal(413, text('desk.tooLarge', { kilobytes: maxBytes / 1000 }));
  const isPlain = (headers['content-encoding'] ?? 'identity') === 'identity';
  if (!headers['content-type']?.toLowerCase().startsWith(type) || !isPlain)
    throw new Refusal(415, text('desk.wrongType', { type }));
  if (Number(headers['content-length']) > maxBytes) throw tooLarge;
  return tooLarge;
}

export function readBytes(
  request: IncomingMessage,
  maxBytes: number,
  type = 'application/octet-stream',
): Promise<Buffer> {
  const tooLarge = expect(request, type, maxBytes);
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let length = 0;
    const timer = setTimeout(() => request.destroy(), BODY_TIMEOUT_MS);
    request.on('data', (chunk: Buffer) => {
      length += chunk.length;
      if (length > maxBytes) reject(tooLarge);
      else chunks.push(chunk);
    });
    request.on('end', () => resolve(Buffer.concat(chunks)));
    request.on('close', () => {
      clearTimeout(timer);
      reject(new Refusal(400, text('desk.badBody')));
    });
  });
}

const bodySchema = v.object({
  password: v.optional(v.string()),
  token: v.optional(v.string()),
  line: v.optional(v.string()),
  /** The desk gives a command as an `Order`, whose fields its own schema checks. */
  order: v.optional(v.looseObject({})),
});
export type Body = v.InferOutput<typeof bodySchema>;

export async function readJson(request: IncomingMessage & { body?: unknown }): Promise<Body> {
  const tooLarge = expect(request, 'application/json', MAX_JSON_BYTES);
  let { body } = request;
  // Where the editor shares its root with the nodes, it has read the body already.
  if (!request.readableEnded) {
    const bytes = await readBytes(request, MAX_JSON_BYTES, 'application/json');
    try {
      body = JSON.parse(bytes.toString());
    } catch {
      body = undefined;
    }
  }
  if (!v.is(bodySchema, body)) throw new Refusal(400, text('desk.badBody'));
  if ((body.line?.length ?? 0) > MAX_JSON_BYTES) throw tooLarge;
  return body;
}
