import { AnswerTag, PassingTag, RecordType, StatusTag } from '../../nodes/timing/decoder/p3-format';
import { encodeFrame, field } from '../../nodes/timing/decoder/p3-writer';

export interface SimulatedPassing {
  passingNumber: number;
  transponder: number;
  decoderTimeUs: number;
  strength: number;
  hits: number;
}

export const STATUS_INTERVAL_MS = 5000;

export function passingFrame(passing: SimulatedPassing, decoderId: string, hasOnlyUtc = false): Buffer {
  return encodeFrame(RecordType.Passing, decoderId, [
    field(PassingTag.Number, 4, passing.passingNumber),
    field(PassingTag.Transponder, 4, passing.transponder),
    field(hasOnlyUtc ? PassingTag.UtcTime : PassingTag.DecoderTime, 8, passing.decoderTimeUs),
    field(PassingTag.Strength, 2, passing.strength),
    field(PassingTag.Hits, 2, passing.hits),
    field(PassingTag.Flags, 2, 0),
  ]);
}

export function statusFrame(noise: number, decoderId: string): Buffer {
  return encodeFrame(RecordType.Status, decoderId, [
    field(StatusTag.Noise, 2, noise),
    field(StatusTag.Temperature, 2, 22),
    field(StatusTag.Supply, 1, 121),
    field(StatusTag.Gps, 1, 0),
  ]);
}

export function versionFrame(decoderId: string): Buffer {
  const text = (tag: number, value: string): number[] => [tag, value.length, ...Buffer.from(value)];
  return encodeFrame(RecordType.Version, decoderId, [
    text(AnswerTag.Model, 'Simulator'),
    text(AnswerTag.Firmware, '1.0'),
  ]);
}

export function timeFrame(decoderTimeUs: number, decoderId: string): Buffer {
  return encodeFrame(RecordType.Time, decoderId, [field(AnswerTag.Clock, 8, decoderTimeUs)]);
}
