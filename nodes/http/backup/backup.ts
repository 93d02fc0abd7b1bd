import { createHash } from 'node:crypto';
import { closeSync, fsyncSync, mkdirSync, openSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import * as v from 'valibot';
import { Problem } from '../../base/texts';
import { FORMAT } from '../../storage/journal';
import { MANIFEST, type Manifest, manifestSchema } from './manifest';
import type { BackupSource } from './sources';

/** No more than this is unpacked at a time. */
const BATCH_BYTES = 20_000_000;

type ListedFile = Manifest['files'][number];

/** A backup that is to be restored. Its files lie beside its manifest, in whichever folder of the source that is. */
export class Backup {
  readonly manifest: Manifest;
  private readonly prefix: string;

  constructor(private readonly source: BackupSource) {
    const [name, another] = [...source.sizes.keys()].filter((each) => `/${each}`.endsWith(`/${MANIFEST}`));
    if (name === undefined || (source.sizes.get(name) ?? 0) > BATCH_BYTES) throw new Problem('restore.foreign');
    if (another !== undefined) throw new Problem('restore.several');
    this.prefix = name.slice(0, -MANIFEST.length);
    this.manifest = readManifest(source.read(new Set([name])).get(name));
  }

  /** Writes its files into a folder. It throws at the first one that is missing or changed. */
  unpackInto(folder: string): void {
    const { files } = this.manifest;
    const isLarge = (file: ListedFile): boolean => this.sizeOf(file) > BATCH_BYTES;
    for (const file of files.filter(isLarge)) this.unpackLarge(file, folder);
    for (const batch of this.batches(files.filter((file) => !isLarge(file)))) {
      const contents = this.source.read(new Set(batch.map(({ path }) => this.prefix + path)));
      for (const { path, sha256 } of batch) {
        const content = contents.get(this.prefix + path);
        const isWhole = content && createHash('sha256').update(content).digest('hex') === sha256;
        if (!isWhole) throw new Problem('restore.damaged');
        mkdirSync(dirname(join(folder, path)), { recursive: true });
        writeFileSync(join(folder, path), content, { flush: true });
      }
    }
  }

  private sizeOf({ path }: ListedFile): number {
    return this.source.sizes.get(this.prefix + path) ?? 0;
  }

  private unpackLarge(listed: ListedFile, folder: string): void {
    const path = join(folder, listed.path);
    const hash = createHash('sha256');
    let leftBytes = this.sizeOf(listed);
    mkdirSync(dirname(path), { recursive: true });
    const file = openSync(path, 'w');
    try {
      this.source.stream(this.prefix + listed.path, (piece) => {
        leftBytes -= piece.length;
        if (leftBytes < 0) throw new Problem('restore.damaged');
        hash.update(piece);
        writeFileSync(file, piece);
      });
      fsyncSync(file);
    } finally {
      closeSync(file);
    }
    if (hash.digest('hex') !== listed.sha256) throw new Problem('restore.damaged');
  }

  /** Groups files so that each group can be unpacked in little memory. */
  private batches(files: ListedFile[]): ListedFile[][] {
    const batches: ListedFile[][] = [];
    let bytes = Infinity;
    for (const file of files) {
      const size = this.sizeOf(file);
      if (bytes + size > BATCH_BYTES) {
        batches.push([]);
        bytes = 0;
      }
      batches.at(-1)?.push(file);
      bytes += size;
    }
    return batches;
  }
}

export function readManifest(bytes: Uint8Array = new Uint8Array()): Manifest {
  let manifest: Manifest;
  try {
    manifest = v.parse(manifestSchema, JSON.parse(Buffer.from(bytes).toString()));
  } catch {
    throw new Problem('restore.damaged');
  }
  if (manifest.format > FORMAT) throw new Problem('restore.newer');
  const liesInARoot = ({ path }: { path: string }): boolean =>
    manifest.roots.some((root) => `${path}/`.startsWith(`${root}/`));
  if (!manifest.files.every(liesInARoot)) throw new Problem('restore.damaged');
  return manifest;
}
