import { crc32, deflateRawSync } from 'node:zlib';
import { Deflate, Zip, type ZipInputFile } from 'fflate';

/** The format cannot hold the date of a Pi that has lost its own. */
const ENTRY_DATE = new Date(2020, 0, 1);
const DEFLATED = 8;

/** Makes a ZIP file piece by piece. fflate's own entries would each keep their buffers until the end. */
export class ZipWriter {
  private readonly ready: Uint8Array[] = [];
  private readonly zip = new Zip((error, bytes) => {
    if (error) throw error;
    this.ready.push(bytes);
  });

  /** Begins a file, and returns what takes its pieces. */
  begin(filename: string): (piece: Uint8Array, isLast?: boolean) => void {
    const entry: ZipInputFile = { filename, size: 0, crc: 0, compression: DEFLATED, mtime: ENTRY_DATE };
    this.zip.add(entry);
    const deflate = new Deflate({ level: 3 }, (bytes, isLast) => entry.ondata?.(null, bytes, isLast));
    return (piece, isLast = false) => {
      entry.size += piece.length;
      if (piece.length > 0) entry.crc = crc32(piece, entry.crc);
      deflate.push(piece, isLast);
    };
  }

  /** Adds a small file at once. zlib frees its buffers when it is done, which matters with thousands of files. */
  add(filename: string, content: Buffer): void {
    const entry: ZipInputFile = {
      filename,
      size: content.length,
      crc: crc32(content),
      compression: DEFLATED,
      mtime: ENTRY_DATE,
    };
    this.zip.add(entry);
    entry.ondata?.(null, deflateRawSync(content, { level: 3, chunkSize: 1024 }), true);
  }

  end(): void {
    this.zip.end();
  }

  /** The bytes that have been made since this was last called. */
  take(): Uint8Array[] {
    return this.ready.splice(0);
  }
}
