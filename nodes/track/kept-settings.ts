import { join } from 'node:path';
import * as v from 'valibot';
import type { Problem } from '../base/texts';
import { isRestored, unmark } from '../storage/restored-mark';
import { SnapshotFile } from '../storage/snapshot-file';
import type { JournalWriter } from '../storage/writer';

const MAX_KEPT = 200;

const settingSchema = v.object({ node: v.string(), property: v.string(), value: v.unknown() });
type Setting = v.InferOutput<typeof settingSchema>;

/** `over` is what the dialog said when the command was given. Once it says something else, the dialog is right. */
const keptSchema = v.object({ ...settingSchema.entries, over: v.string() });
type Kept = v.InferOutput<typeof keptSchema>;

/** What a dialog says is noted too, since a backup holds no flow. Release 3 did not note it. */
const savedSchema = v.object({ kept: v.array(keptSchema), inDialogs: v.optional(v.array(settingSchema)) });

const isSameSetting = (a: Setting, b: Setting): boolean => a.node === b.node && a.property === b.property;

/** Keeps the settings that commands have changed on a track, over deploys and restarts. */
export class KeptSettings {
  private kept: Kept[] = [];
  private inDialogs: Setting[] = [];
  /** What was in force when a backup was made, that has just been restored. The last word on a setting holds. */
  private restored: Setting[] = [];
  private readonly file: SnapshotFile<v.InferOutput<typeof savedSchema>>;

  constructor(
    private readonly folder: string,
    private readonly writer: JournalWriter,
    warn: (problem: Problem) => void,
  ) {
    this.file = new SnapshotFile(writer, join(folder, 'settings.jsonl'), 'settings', savedSchema);
    writer.refuseIfUnreadable(() => {
      const { kept = [], inDialogs = [] } = this.file.read(warn) ?? {};
      this.kept = kept;
      this.inDialogs = inDialogs;
      if (isRestored(folder)) this.restored = [...inDialogs, ...kept];
    });
  }

  /**
   * Returns the values that stand in for a node's settings. Those that the editor has changed since are dropped. The
   * properties that are `backedUp` come back with a backup, whatever this flow's dialog says.
   */
  recall(node: string, dialog: Record<string, unknown>, backedUp: string[]): Record<string, unknown> {
    const before = JSON.stringify(this.saved);
    this.kept = this.kept.filter((kept) => kept.node !== node || kept.over === JSON.stringify(dialog[kept.property]));
    for (const property of backedUp) {
      const setting = { node, property, value: dialog[property] };
      this.restore(setting);
      this.noteDialog(setting);
    }
    if (JSON.stringify(this.saved) !== before) this.file.saveIfPossible(this.saved);
    if (isRestored(this.folder)) unmark(this.folder, this.writer);
    const own = this.kept.filter((kept) => kept.node === node);
    return Object.fromEntries(own.map((kept) => [kept.property, kept.value]));
  }

  /** Resolves when the value is on disk. */
  async keep(node: string, property: string, value: unknown, inDialog: unknown): Promise<void> {
    this.put({ node, property, value }, inDialog);
    this.file.save(this.saved);
    await this.writer.storedSoon();
  }

  /** Ends what commands have set, or a backup has brought, for these properties of a node. */
  drop(node: string, properties: string[]): void {
    const before = this.kept.length;
    this.kept = this.kept.filter((kept) => kept.node !== node || !properties.includes(kept.property));
    if (this.kept.length < before) this.file.saveIfPossible(this.saved);
  }

  private get saved(): v.InferOutput<typeof savedSchema> {
    return { kept: this.kept, inDialogs: this.inDialogs };
  }

  private put(setting: Setting, inDialog: unknown): void {
    const over = JSON.stringify(inDialog);
    this.kept = this.kept.filter((kept) => !isSameSetting(kept, setting));
    if (JSON.stringify(setting.value) !== over) this.kept = [...this.kept.slice(1 - MAX_KEPT), { ...setting, over }];
  }

  private noteDialog(setting: Setting): void {
    const noted = this.inDialogs.find((each) => isSameSetting(each, setting));
    if (JSON.stringify(noted) === JSON.stringify(setting)) return;
    this.inDialogs = [...this.inDialogs.filter((each) => each !== noted).slice(1 - MAX_KEPT), setting];
  }

  /** A node that the backup does not know, as in a flow that was made anew, takes the value of one that it knows. */
  private restore(inDialog: Setting): void {
    const alike = this.restored.filter(({ property }) => property === inDialog.property);
    const node = alike.some((each) => each.node === inDialog.node) ? inDialog.node : alike.at(-1)?.node;
    const earlier = alike.findLast((each) => each.node === node);
    if (!earlier) return;
    this.restored = this.restored.filter((each) => !isSameSetting(each, earlier));
    this.kept = this.kept.filter((each) => !isSameSetting(each, earlier));
    this.inDialogs = this.inDialogs.filter((each) => !isSameSetting(each, earlier));
    this.put({ ...inDialog, value: earlier.value }, inDialog.value);
  }
}
