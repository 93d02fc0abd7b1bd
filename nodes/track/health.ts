import type { Text } from '../base/texts';
import type { Speaker } from '../contract/live';
import { Slot, type Slots } from './slots';

/** The decoder is silent when six status records in a row have failed to come. */
const SILENT_MS = 30_000;

/** Two status records in a row have failed to come. */
const OVERDUE_MS = 12_000;

/** Passings that were given up. The times are dates of the host, and `session` is the file of the session that was running. */
export interface LostPassings {
  count: number;
  fromMs: number;
  untilMs: number;
  session?: string;
}

export interface DecoderHealth {
  /** When the decoder was last heard, on the monotonic clock. */
  heardAtMs: number;
  /** Why its link is down, while that is known. */
  outage: Text | null;
  /** Passings of the past may still be on their way. */
  isFetching: boolean;
  losses: readonly LostPassings[];
  /** Why its passings cannot be read although it is heard. */
  trouble: Text | null;
  /** Why no passings can be had, where more is known than that the link is down. */
  cause: Text | null;
  readings: { noise: number | null; temperature: number | null; inputVoltage: number | null };
  counters: Record<string, number>;
}

export interface PairingHealth {
  /** There is advice while laps are being joined because the shortest lap is too long. */
  advice: { shortestLap: number; suggested: number } | null;
  /** The transponders that stand by the loop. */
  parked: string[];
}

export interface UploadHealth {
  backlog: number;
  refused: number;
  enabled: boolean;
  cause: Text | null;
  /** What came of the last request, a test included. */
  lastAnswer: Text | null;
}

export interface NodeHealth {
  type: string;
  /** Why the node does not work, in a form that anyone may read. */
  fault: Text | null;
  /** What is wrong with its wires. */
  miswiring: Text | null;
}

/** What nodes that are not on the track have told amb-session over wires. */
export interface WiredHealth {
  decoder: DecoderHealth;
  pairing: PairingHealth;
  upload: UploadHealth | null;
}

export const DECODER_HEALTH = new Slot<() => DecoderHealth>();
export const PAIRING_HEALTH = new Slot<() => PairingHealth>();
export const UPLOAD_HEALTH = new Slot<() => UploadHealth>();
export const SPEAKER_HEALTH = new Slot<() => Speaker<Text>>();
export const WIRED_HEALTH = new Slot<() => WiredHealth>();
/** Every node fills this slot, even one that could not start. */
export const NODE_HEALTH = new Slot<() => NodeHealth>();

export const NO_DECODER: DecoderHealth = {
  heardAtMs: -Infinity,
  outage: null,
  isFetching: false,
  losses: [],
  trouble: null,
  cause: null,
  readings: { noise: null, temperature: null, inputVoltage: null },
  counters: {},
};

export interface TrackHealth extends WiredHealth {
  speaker: Speaker<Text> | null;
  faults: { node: string; cause: Text }[];
  miswired: { node: string; cause: Text }[];
}

/** Asks each running node how it is. What came over wires stands in for a node that is not on the track. */
export function healthOf(slots: Slots): TrackHealth {
  const wired = slots.get(WIRED_HEALTH)?.();
  const nodes = slots.all(NODE_HEALTH).map((health) => health());
  return {
    decoder: slots.get(DECODER_HEALTH)?.() ?? wired?.decoder ?? NO_DECODER,
    pairing: slots.get(PAIRING_HEALTH)?.() ?? wired?.pairing ?? { advice: null, parked: [] },
    upload: slots.get(UPLOAD_HEALTH)?.() ?? wired?.upload ?? null,
    speaker: slots.get(SPEAKER_HEALTH)?.() ?? null,
    faults: nodes.flatMap(({ type, fault }) => (fault ? { node: type, cause: fault } : [])),
    miswired: nodes.flatMap(({ type, miswiring }) => (miswiring ? { node: type, cause: miswiring } : [])),
  };
}

/** Whether a car that crossed now would be timed at once. If not, the decoder is `unheard`, or is `replaying` the past. */
export type Reception = 'live' | 'unheard' | 'replaying';

/** A flow may get its passings from elsewhere. Nothing is known of their source then, and it is taken to work. */
export function receptionOf(slots: Slots): Reception {
  const decoder = slots.get(DECODER_HEALTH)?.();
  if (!decoder) return slots.all(NODE_HEALTH).some((node) => node().type === 'amb-decoder-in') ? 'unheard' : 'live';
  if (performance.now() - decoder.heardAtMs > OVERDUE_MS) return 'unheard';
  return decoder.isFetching ? 'replaying' : 'live';
}

export function isHeard({ heardAtMs }: DecoderHealth): boolean {
  return performance.now() - heardAtMs < SILENT_MS;
}
