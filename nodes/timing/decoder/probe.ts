import type { Problem } from '../../base/texts';
import { Diagnosis } from './diagnosis';
import { type Address, Link } from './link';
import { ASK_TIME, ASK_VERSION } from './p3-writer';
import type { DecoderRecord } from './records';
import { type Protocol, StreamReader } from './stream-reader';

/** A status record comes about every 5 s. */
const WAIT_SECONDS = 12;
const ANSWERS_MS = 1000;

export interface Finding {
  port: number;
  protocol: Protocol;
  decoderId: string | null;
  noise: number | null;
  model: string | null;
  decoderTimeUs: number | null;
}

interface ProbeOptions {
  acceptZeroCrc: boolean;
  signal: AbortSignal;
  /** Whether the decoder is asked for its model and its clock. */
  asks: boolean;
}

/** Connects once, and resolves to what the decoder says of itself, or to why there is none. */
export function probe(
  { host, port }: Address,
  { acceptZeroCrc, signal, asks }: ProbeOptions,
): Promise<Finding | Problem> {
  return new Promise((resolve) => {
    const diagnosis = new Diagnosis();
    const told: Pick<Finding, 'model' | 'decoderTimeUs'> = { model: null, decoderTimeUs: null };
    let status: Omit<Finding, keyof typeof told> | undefined;
    let timer: NodeJS.Timeout | undefined;
    const end = (cause?: Problem): void => {
      clearTimeout(timer);
      link.close();
      signal.removeEventListener('abort', abort);
      if (status) resolve({ ...status, ...told });
      else if (cause) resolve(cause);
    };

    const abort = (): void => end();

    const record = (found: DecoderRecord): void => {
      if (found.type === 'version') told.model = [found.model, found.firmware].filter(Boolean).join(' ') || null;
      if (found.type === 'time' || (found.type === 'passing' && !status))
        told.decoderTimeUs = found.decoderTimeUs ?? told.decoderTimeUs;
      if (told.model !== null && told.decoderTimeUs !== null && status) end();
      // Some decoders send passings, and no status.
      if ((found.type !== 'status' && found.type !== 'passing') || status || !reader.protocol) return;
      const noise = found.type === 'status' ? found.noise : null;
      status = { port, protocol: reader.protocol, decoderId: found.decoderId, noise };
      // Only a decoder that has shown that it speaks P3 is asked anything.
      if (reader.protocol !== 'P3' || !asks) return end();
      link.write(Buffer.concat([ASK_VERSION, ASK_TIME]));
      timer = setTimeout(end, ANSWERS_MS);
    };
    const reader = new StreamReader({ record, damaged: () => undefined }, acceptZeroCrc);
    const data = (chunk: Buffer): void => {
      diagnosis.heardNothingIn(chunk);
      reader.push(chunk);
    };
    const closed = (cause: Problem): void => end((reader.protocol ? null : diagnosis.unreadable) ?? cause);
    const link = new Link({ host, port, watchdog: WAIT_SECONDS }, { opened: () => undefined, data, closed });
    signal.addEventListener('abort', abort);
    link.connect();
  });
}
