/** A recording's first line. Each further one has the milliseconds since its start, and in hex what came then. */
export const RECORDING_HEADER = '# amb-timing recording 1';

const KEPT_MS = 600_000;
const MAX_BYTES = 1_000_000;
const MAX_PIECES = 10_000;

/** Keeps the last minutes of a decoder's bytes, for a bug report. */
export class Recorder {
  /** The bytes are kept as Latin-1 text, since a small buffer would keep the whole of a larger one alive. */
  private pieces: { atMs: number; text: string }[] = [];
  private bytes = 0;

  add(chunk: Buffer): void {
    const text = chunk.toString('latin1', Math.max(0, chunk.length - MAX_BYTES / 2));
    this.pieces.push({ atMs: performance.now(), text });
    this.bytes += text.length;
    if (this.bytes <= MAX_BYTES && this.pieces.length <= MAX_PIECES) return;
    let dropped = 0;
    while (this.bytes > 0.9 * MAX_BYTES || this.pieces.length - dropped > 0.9 * MAX_PIECES)
      this.bytes -= this.pieces[dropped++]?.text.length ?? 0;
    this.pieces = this.pieces.slice(dropped);
  }

  /** The minutes before the last byte, so that it still shows why a decoder fell silent. Null if none has come. */
  toText(): string | null {
    const lastMs = this.pieces.at(-1)?.atMs ?? 0;
    const pieces = this.pieces.filter(({ atMs }) => lastMs - atMs <= KEPT_MS);
    const lines = pieces.map(
      ({ atMs, text }) =>
        `${Math.round(atMs - (pieces[0]?.atMs ?? 0))} ${Buffer.from(text, 'latin1').toString('hex')}\n`,
    );
    return lines.length === 0 ? null : `${RECORDING_HEADER}\n${lines.join('')}`;
  }
}
