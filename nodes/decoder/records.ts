import type { DecoderStatus, Passing } from '../shared/messages';

export type PassingRecord = Omit<Passing, 'time' | 'recovered'> & { type: 'passing'; utcUs: number | null };
export type StatusRecord = DecoderStatus & { type: 'status' };
export interface ResendRecord {
  type: 'resend';
  from: number;
  until: number;
  decoderId: string | null;
}
export type DecoderRecord = PassingRecord | StatusRecord | ResendRecord | { type: 'unknown'; recordType: number };

export interface RecordSink {
  record(record: DecoderRecord): void;
  damaged(): void;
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
