import { createHash } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import * as v from 'valibot';
import { Problem } from '../../base/texts';
import { FORMAT } from '../../storage/journal';
import { MANIFEST, type Manifest, manifestSchema } from './manifest';
import type { BackupSource } from './sources';

/** No more than this is unpacked at a time. */
const BATCH_BYTES = 20_000_000;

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
    for (const batch of this.batches()) {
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

  /** Groups the files so that each group can be unpacked in little memory. */
  private batches(): Manifest['files'][] {
    const batches: Manifest['files'][] = [];
    let bytes = Infinity;
    for (const file of this.manifest.files) {
      const size = this.source.sizes.get(this.prefix + file.path) ?? 0;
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
