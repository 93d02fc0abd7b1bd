import { join } from 'node:path';
import * as v from 'valibot';
import type { Problem } from '../base/texts';
import { SnapshotFile } from '../storage/snapshot-file';
import type { JournalWriter } from '../storage/writer';

const MAX_KEPT = 200;

/** `over` is what the dialog said when the command was given. Once it says something else, the dialog is right. */
const keptSchema = v.object({ node: v.string(), property: v.string(), value: v.unknown(), over: v.string() });
type Kept = v.InferOutput<typeof keptSchema>;

/** Keeps the settings that commands have changed on a track, over deploys and restarts. */
export class KeptSettings {
  private kept: Kept[] = [];
  private readonly file: SnapshotFile<{ kept: Kept[] }>;

  constructor(
    folder: string,
    private readonly writer: JournalWriter,
    warn: (problem: Problem) => void,
  ) {
    this.file = new SnapshotFile(
      writer,
      join(folder, 'settings.jsonl'),
      'settings',
      v.object({ kept: v.array(keptSchema) }),
    );
    writer.refuseIfUnreadable(() => {
      this.kept = this.file.read(warn)?.kept ?? [];
    });
  }

  /** Returns the values that stand in for a node's settings. Those that the editor has changed since are dropped. */
  recall(node: string, dialog: Record<string, unknown>): Record<string, unknown> {
    this.drop((kept) => kept.node === node && kept.over !== JSON.stringify(dialog[kept.property]));
    const own = this.kept.filter((kept) => kept.node === node);
    return Object.fromEntries(own.map((kept) => [kept.property, kept.value]));
  }

  /** Resolves when the value is on disk. */
  async keep(node: string, property: string, value: unknown, inDialog: unknown): Promise<void> {
    const over = JSON.stringify(inDialog);
    this.kept = this.kept.filter((kept) => kept.node !== node || kept.property !== property);
    if (JSON.stringify(value) !== over) this.kept = [...this.kept.slice(1 - MAX_KEPT), { node, property, value, over }];
    this.file.save({ kept: this.kept });
    await this.writer.storedSoon();
  }

  drop(isVoid: (kept: Kept) => boolean): void {
    if (!this.kept.some(isVoid)) return;
    this.kept = this.kept.filter((kept) => !isVoid(kept));
    this.file.saveIfPossible({ kept: this.kept });
  }
}
