import { setImmediate as nextTurn } from 'node:timers/promises';
import { SerialQueue } from '../../base/serial-queue';
import { text } from '../../base/texts';
import type { Query, Response } from '../exchange';
import { Refusal } from '../refusal';

const MAX_UNSENT_BYTES = 32_000_000;

/** Lets the requests that read files take turns, so that a crowd of them holds up no lap and fills no memory. */
export class Readers {
  private readonly queue = new SerialQueue();
  private unsentBytes = 0;

  constructor(private readonly maxWaiting: number) {}

  inTurn<T>(read: () => Promise<T>): Promise<T> {
    if (this.queue.length >= this.maxWaiting) throw new Refusal(503, text('http.busy'));
    return this.queue.run(async () => {
      await nextTurn();
      return read();
    });
  }

  /** Makes a response that may be large, unless slow clients have yet to take too many others. */
  download(query: Query, make: () => Promise<Response>): Promise<Response> {
    return this.inTurn(async () => {
      if (this.unsentBytes > MAX_UNSENT_BYTES) throw new Refusal(503, text('http.downloading'));
      const response = await make();
      const { length } = response.payload;
      this.unsentBytes += length;
      void query.finished.then(() => {
        this.unsentBytes -= length;
      });
      return response;
    });
  }
}
