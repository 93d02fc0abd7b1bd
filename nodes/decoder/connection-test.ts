import { Problem, type Text, text } from '../shared/texts';
import { Link, type LinkSettings, formatAddress } from './link';
import type { DecoderRecord } from './records';
import { StreamReader } from './stream-reader';

/** A status record comes about every 5 s. */
const WAIT_SECONDS = 12;

/** Connects once, and resolves to what the decoder's first status says. It sends nothing. */
export function testConnection({
  host,
  port,
  acceptZeroCrc,
}: Omit<LinkSettings, 'watchdog'> & { acceptZeroCrc: boolean }): Promise<Text> {
  return new Promise((resolve, reject) => {
    const seen = { bytes: 0, damaged: 0 };
    const record = (found: DecoderRecord): void => {
      if (found.type !== 'status') return;
      link.close();
      resolve(
        text('test.decoder', {
          id: found.decoderId ?? '–',
          noise: found.noise ?? '–',
          protocol: reader.protocol ?? '',
        }),
      );
    };
    const reader = new StreamReader({ record, damaged: () => void seen.damaged++ }, acceptZeroCrc);
    const link = new Link(
      { host, port, watchdog: WAIT_SECONDS },
      {
        opened: () => undefined,
        data: (chunk) => {
          seen.bytes += chunk.length;
          reader.push(chunk);
        },
        closed: (cause) => {
          link.close();
          if (seen.bytes === 0 || reader.protocol) reject(cause);
          else
            reject(
              new Problem(seen.damaged > 0 ? 'test.onlyDamage' : 'test.noDecoder', {
                address: formatAddress({ host, port }),
              }),
            );
        },
      },
    );
    link.connect();
  });
}
