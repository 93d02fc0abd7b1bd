import * as v from 'valibot';
import { checkPayload } from '../base/messages';
import { verbatim } from '../base/texts';
import { ParkedCars } from '../timing/laps/parked-cars';
import { NO_DECODER, type PairingHealth, type UploadHealth, type WiredHealth } from '../track/health';

const reading = v.optional(v.nullable(v.number()), null);
const statusSchema = v.object({ noise: reading, temperature: reading, inputVoltage: reading });
const connectionSchema = v.object({ connected: v.boolean() });
const countersSchema = v.record(v.string(), v.number());
const adviceSchema = v.object({ shortestLap: v.number(), suggested: v.number() });
const parkedSchema = v.object({ transponder: v.string() });
const outboxSchema = v.object({
  backlog: v.number(),
  refused: v.number(),
  enabled: v.boolean(),
  cause: v.nullable(v.string()),
});

interface HealthMessage {
  topic?: string;
  payload?: unknown;
  counters?: unknown;
  reason?: unknown;
  trouble?: unknown;
  _ambSender?: string;
}

/** Gathers the health of nodes that are wired to amb-session: those of a flow with no track, and those on another host. */
export class HealthFromWires {
  private readonly decoder = { ...NO_DECODER };
  private readonly parked = new ParkedCars();
  private advice: PairingHealth['advice'] = null;
  private upload: { health: UploadHealth; sender: string | undefined } | undefined;

  /** `isRunning` tells whether the node with that id is still there, since its last message must not outlive it. */
  health(isRunning: (id: string) => boolean): WiredHealth {
    const { decoder, advice, upload } = this;
    const isOutboxGone = upload?.sender !== undefined && !isRunning(upload.sender);
    return {
      decoder,
      pairing: { advice, parked: this.parked.transponders },
      upload: upload && !isOutboxGone ? upload.health : null,
    };
  }

  heardLap(transponder: string, advice: unknown): void {
    this.decoder.heardAtMs = performance.now();
    this.parked.remove(transponder);
    if (advice !== undefined) this.advice = v.is(adviceSchema, advice) ? advice : null;
  }

  /** Returns false for a message that says nothing of health. */
  take(msg: HealthMessage): boolean {
    const { topic, payload } = msg;
    switch (topic) {
      case 'no-lap':
        if (msg.reason === 'parked' && v.is(parkedSchema, payload)) this.parked.add(payload.transponder);
        return true;
      case 'status':
        this.decoder.readings = v.parse(statusSchema, checkPayload(statusSchema, payload, topic));
        this.noteDecoder(msg, true);
        return true;
      case 'connection':
        this.noteDecoder(msg, checkPayload(connectionSchema, payload, topic).connected);
        return true;
      case 'outbox': {
        const { backlog, refused, enabled, cause } = checkPayload(outboxSchema, payload, topic);
        const health = { backlog, refused, enabled, cause: cause === null ? null : verbatim(cause), lastAnswer: null };
        this.upload = { health, sender: msg._ambSender };
        return true;
      }
      default:
        return false;
    }
  }

  private noteDecoder({ trouble, counters }: HealthMessage, isHeard: boolean): void {
    this.decoder.heardAtMs = isHeard ? performance.now() : -Infinity;
    if (trouble === null) this.decoder.trouble = null;
    if (typeof trouble === 'string') this.decoder.trouble = verbatim(trouble);
    if (v.is(countersSchema, counters)) this.decoder.counters = counters;
  }
}
