import { Problem, oneLine } from '../../base/texts';
import { Marker } from './p3-format';
import type { DecoderRecord } from './records';

const SAMPLE_BYTES = 48;
/** More than any record but one that is cut, so that waiting for its rest is no excuse. */
const UNREAD_BYTES = 300;
const UNREAD_MS = 3000;
const SKIPPED_LINES = 2;

/** Tells what is arriving, when it is not silence and not passings either. */
export class Diagnosis {
  private unread = { bytes: 0, chunks: 0, fromMs: 0, untilMs: 0, sample: Buffer.alloc(0) };
  /** Since the last passing that could be read. */
  private skipped = { damaged: 0, unknown: 0, untimed: 0, kind: '' };

  /** There is no trouble while all that arrives can be read. */
  get trouble(): Problem | null {
    const { bytes, chunks, fromMs, untilMs } = this.unread;
    if (bytes >= UNREAD_BYTES || (chunks > 2 && untilMs - fromMs >= UNREAD_MS)) return this.unreadable;
    if (this.skipped.damaged >= SKIPPED_LINES) return new Problem('decoder.badPassings');
    if (this.skipped.untimed >= SKIPPED_LINES) return new Problem('decoder.noTime');
    return this.skipped.unknown >= SKIPPED_LINES
      ? new Problem('decoder.unknownLines', { kind: this.skipped.kind })
      : null;
  }

  /** What has come since the last record, however little; null for nothing. */
  get unreadable(): Problem | null {
    const { sample } = this.unread;
    if (sample.length === 0) return null;
    const text = sample.toString('latin1');
    if (sample.includes(Marker.Start) && (sample[0] === Marker.Start || sample.includes(Marker.End)))
      return new Problem('decoder.badFrames');
    if (/^[\p{ASCII}]*$/u.test(text) && /[\r\n]|^[ -~]+$/.test(text))
      return new Problem('decoder.strangeText', { sample: oneLine(text) });
    return new Problem('decoder.strangeBytes', { sample: sample.toString('hex', 0, 16) });
  }

  /** Call this for a chunk that completed no record. */
  heardNothingIn(chunk: Buffer): void {
    const { unread } = this;
    unread.untilMs = performance.now();
    if (unread.chunks++ === 0) unread.fromMs = unread.untilMs;
    unread.bytes += chunk.length;
    if (unread.sample.length < SAMPLE_BYTES)
      unread.sample = Buffer.concat([unread.sample, chunk.subarray(0, SAMPLE_BYTES - unread.sample.length)]);
  }

  heard(record: DecoderRecord, isText: boolean): void {
    if (this.unread.chunks > 0) this.forgetBytes();
    if (record.type === 'passing') {
      this.skipped.damaged = 0;
      this.skipped.unknown = 0;
      this.skipped.untimed = record.decoderTimeUs === null ? this.skipped.untimed + 1 : 0;
    }
    // P3 has many kinds of record that are known to be no passings.
    if (record.type !== 'unknown' || !isText) return;
    this.skipped.unknown++;
    this.skipped.kind = oneLine(String.fromCharCode(record.recordType));
  }

  heardBadPassing(): void {
    this.skipped.damaged++;
  }

  forgetBytes(): void {
    this.unread = { bytes: 0, chunks: 0, fromMs: 0, untilMs: 0, sample: Buffer.alloc(0) };
  }
}
