import type { DecoderStatus, Passing } from '../../base/messages';

export type PassingRecord = Omit<Passing, 'time' | 'recovered'> & { type: 'passing'; utcUs: number | null };
export type StatusRecord = DecoderStatus & { type: 'status' };
export interface ResendRecord {
  type: 'resend';
  from: number;
  until: number;
  decoderId: string | null;
}
/** Answers to the connection test's questions. */
export type AnswerRecord =
  { type: 'version'; model: string | null; firmware: string | null } | { type: 'time'; decoderTimeUs: number | null };

export type DecoderRecord =
  PassingRecord | StatusRecord | ResendRecord | AnswerRecord | { type: 'unknown'; recordType: number };

export interface RecordSink {
  /** A line of text has a `sequence`, which is null if it cannot be read. */
  record(record: DecoderRecord, sequence?: number | null): void;
  /** `isPassing`: it is a line that begins as a passing does. */
  damaged(isPassing?: boolean): void;
}

export function emptyPassing(): PassingRecord {
  return {
    type: 'passing',
    transponder: null,
    transponderNumber: null,
    passingNumber: null,
    decoderId: null,
    decoderTimeUs: null,
    utcUs: null,
    strength: null,
    hits: null,
    flags: null,
    voltage: null,
    temperature: null,
  };
}

export function emptyStatus(): StatusRecord {
  return {
    type: 'status',
    noise: null,
    temperature: null,
    inputVoltage: null,
    gps: null,
    satellites: null,
    decoderId: null,
  };
}

export function formatDecoderId(id: number): string {
  return id.toString(16).toUpperCase().padStart(6, '0');
}

export function toPassing(record: PassingRecord, hostTimeMs: number, recovered: boolean): Passing {
  return {
    transponder: record.transponder,
    transponderNumber: record.transponderNumber,
    passingNumber: record.passingNumber,
    decoderId: record.decoderId,
    decoderTimeUs: record.decoderTimeUs,
    // A GPS time of zero means that there is no fix.
    time: new Date(record.utcUs ? record.utcUs / 1000 : hostTimeMs).toISOString(),
    strength: record.strength,
    hits: record.hits,
    flags: record.flags,
    voltage: record.voltage,
    temperature: record.temperature,
    recovered,
  };
}

export function toStatus({
  noise,
  temperature,
  inputVoltage,
  gps,
  satellites,
  decoderId,
}: StatusRecord): DecoderStatus {
  return { noise, temperature, inputVoltage, gps, satellites, decoderId };
}
