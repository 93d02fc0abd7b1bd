import * as v from 'valibot';
import { checkPayload } from '../base/messages';
import { RecentMap } from '../base/recent-map';
import type { Text } from '../base/texts';
import type { Speaker } from '../contract/live';

/** Six status records in a row have failed to come. */
const SILENT_MS = 30_000;

const PARKED_MS = 60_000;
const MAX_PARKED = 20;

const adviceSchema = v.object({ shortestLap: v.number(), suggested: v.number() });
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

export type DecoderHealth = v.InferOutput<typeof statusSchema> & {
  heard: boolean;
  cause: string | null;
  counters: Record<string, number>;
};
export type UploadHealth = v.InferOutput<typeof outboxSchema>;

/** What the decoder, the pairer, the outbox and the speaker say of themselves, over wires or on a track. */
export class Neighbours {
  /** Null where no amb-talk is on the track. */
  speaker: Speaker<Text> | null = null;
  /** Why no passings can be had, where that is known. */
  decoderCause: Text | null = null;
  uploadCause: Text | null = null;
  /** When the decoder was last heard, on the monotonic clock. */
  heardAtMs = -Infinity; /** Null while the shortest lap seems to fit. */
  advice: v.InferOutput<typeof adviceSchema> | null = null;
  private readonly parkedAtMs = new RecentMap<string, number>(MAX_PARKED);
  /** Null where no outbox reports. */
  upload: UploadHealth | null = null;
  private status = v.parse(statusSchema, {});
  private counters: Record<string, number> = {};
  /** Why passings cannot be read although the decoder is heard. */
  private trouble: string | null = null;

  get decoder(): DecoderHealth {
    return {
      heard: performance.now() - this.heardAtMs < SILENT_MS,
      cause: this.trouble,
      ...this.status,
      counters: this.counters,
    };
  }

  get parked(): string[] {
    return [...this.parkedAtMs].flatMap(([transponder, atMs]) =>
      performance.now() - atMs < PARKED_MS ? transponder : [],
    );
  }

  heardLap(transponder: string, advice: unknown): void {
    this.heardDecoder();
    this.parkedAtMs.delete(transponder);
    if (advice !== undefined) this.advice = v.is(adviceSchema, advice) ? advice : null;
  }

  heardDecoder(): void {
    this.heardAtMs = performance.now();
  }

  /** False for a message of any other topic. */
  take({
    topic,
    payload,
    counters,
    reason,
    trouble,
  }: { topic?: string } & Partial<Record<'payload' | 'counters' | 'reason' | 'trouble', unknown>>): boolean {
    if (topic === 'no-lap') {
      if (reason === 'parked' && v.is(v.object({ transponder: v.string() }), payload))
        this.parkedAtMs.set(payload.transponder, performance.now());
    } else if (topic === 'status') {
      this.status = v.parse(statusSchema, checkPayload(statusSchema, payload, topic));
      this.heardDecoder();
    } else if (topic === 'connection') {
      this.heardAtMs = checkPayload(connectionSchema, payload, topic).connected ? performance.now() : -Infinity;
    } else if (topic === 'outbox') {
      this.upload = v.parse(outboxSchema, checkPayload(outboxSchema, payload, topic));
    } else return false;
    if (trouble === null || typeof trouble === 'string') this.trouble = trouble;
    if (v.is(countersSchema, counters)) this.counters = counters;
    return true;
  }
}
