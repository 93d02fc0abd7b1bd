import { createHash } from 'node:crypto';
import { open } from 'node:fs/promises';
import type { ServerResponse } from 'node:http';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { Problem, errorCode } from '../../base/texts';
import { FORMAT } from '../../storage/journal';
import type { StoredFiles } from '../../track/stored-files';
import { ZipWriter } from '../zip-writer';
import { MANIFEST, MAX_FILES, MAX_TOTAL_BYTES, type Manifest } from './manifest';
import { type Frozen, takeSnapshot } from './snapshot';

/** A live lap waits for this much to be compressed, at most. */
const CHUNK_BYTES = 32 * 1024;
const STALL_MS = 60_000;

async function* chunksOf({ name, path, size, inode, content }: Frozen): AsyncGenerator<Buffer, void, undefined> {
  if (content) return yield content;
  const file = await open(path).catch((error: unknown) => {
    // An outbox removes a file when the server has all its laps.
    if (errorCode(error) !== 'ENOENT' || name.includes('/sessions/')) throw error;
  });
  if (!file) return;
  try {
    if ((await file.stat()).ino !== inode) throw new Problem('backup.changed');
    for (let at = 0; at < size; at += CHUNK_BYTES) {
      const { buffer, bytesRead } = await file.read(Buffer.alloc(Math.min(CHUNK_BYTES, size - at)), { position: at });
      yield buffer.subarray(0, bytesRead);
    }
  } finally {
    await file.close();
  }
}

async function* zipped(files: Frozen[], manifest: Manifest): AsyncGenerator<Uint8Array> {
  const zip = new ZipWriter();
  for (const file of files) {
    const add = zip.begin(file.name);
    const hash = createHash('sha256');
    for await (const chunk of chunksOf(file)) {
      hash.update(chunk);
      add(chunk);
      yield* zip.take();
    }
    add(new Uint8Array(), true);
    manifest.files.push({ path: file.name, sha256: hash.digest('hex') });
  }
  zip.begin(MANIFEST)(Buffer.from(JSON.stringify(manifest)), true);
  zip.end();
  yield* zip.take();
}

/** Sends all stored data as a ZIP file, as fast as the phone takes it. */
export async function streamBackup(
  sources: StoredFiles[],
  { userDir, date, leftOut }: { userDir: string; date: string; leftOut: string[] },
  response: ServerResponse,
): Promise<void> {
  await Promise.all(sources.flatMap(({ writer }) => writer?.storedOrNot() ?? []));
  const { roots, files } = takeSnapshot(sources, userDir, leftOut);
  if (files.length > MAX_FILES || files.reduce((sum, { size }) => sum + size, 0) > MAX_TOTAL_BYTES)
    throw new Problem('backup.tooLarge');
  response.setTimeout(STALL_MS, () => response.destroy());
  response.writeHead(200, {
    'Content-Type': 'application/zip',
    'Content-Disposition': `attachment; filename="lap-timer-${date}.zip"`,
    'Cache-Control': 'no-store',
  });
  const manifest: Manifest = { kind: 'amb-timing-backup', format: FORMAT, date, roots, files: [] };
  await pipeline(Readable.from(zipped(files, manifest), { objectMode: false }), response);
}
