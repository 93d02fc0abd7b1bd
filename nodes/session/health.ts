import * as v from 'valibot';
import { checkPayload } from '../shared/messages';

/** Six status records in a row have failed to come. */
const SILENT_MS = 30_000;

const reading = v.optional(v.nullable(v.number()), null);
const statusSchema = v.object({ noise: reading, temperature: reading, inputVoltage: reading });
const connectionSchema = v.object({ connected: v.boolean() });
const outboxSchema = v.object({
  backlog: v.number(),
  refused: v.number(),
  enabled: v.boolean(),
  cause: v.nullable(v.string()),
});
const countersSchema = v.record(v.string(), v.number());

export type DecoderHealth = v.InferOutput<typeof statusSchema> & { heard: boolean; counters: Record<string, number> };
export type UploadHealth = v.InferOutput<typeof outboxSchema>;

/** What the decoder's and the outbox's messages say of them. */
export class Neighbours {
  /** Null where no outbox reports. */
  upload: UploadHealth | null = null;
  private status = v.parse(statusSchema, {});
  private counters: Record<string, number> = {};
  private heardAtMs = -Infinity;

  get decoder(): DecoderHealth {
    return { heard: performance.now() - this.heardAtMs < SILENT_MS, ...this.status, counters: this.counters };
  }

  heardDecoder(): void {
    this.heardAtMs = performance.now();
  }

  /** False for a message of any other topic. */
  take(topic: string | undefined, payload: unknown, counters: unknown): boolean {
    if (topic === 'status') {
      this.status = v.parse(statusSchema, checkPayload(statusSchema, payload, topic));
      this.heardDecoder();
    } else if (topic === 'connection') {
      this.heardAtMs = checkPayload(connectionSchema, payload, topic).connected ? performance.now() : -Infinity;
    } else if (topic === 'outbox') {
      this.upload = v.parse(outboxSchema, checkPayload(outboxSchema, payload, topic));
    } else return false;
    if (v.is(countersSchema, counters)) this.counters = counters;
    return true;
  }
}
