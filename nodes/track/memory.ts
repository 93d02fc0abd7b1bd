import { join } from 'node:path';
import * as v from 'valibot';
import { mentions } from '../base/names';
import { type Problem, oneLine } from '../base/texts';
import { type Journal, readSnapshot } from '../storage/journal';
import { JournalWriter } from '../storage/writer';
import { COMMANDS, findCommand } from './commands/table';

const MAX_CHANGES = 200;
const MAX_KEPT = 200;
/** A slider sends a command for each step. */
const SAME_MOVE_MS = 5000;

/** `over` is what the dialog said then. Once it says something else, the dialog is right. */
const keptSchema = v.object({ node: v.string(), property: v.string(), value: v.unknown(), over: v.string() });
const changeSchema = v.object({ atMs: v.number(), command: v.string(), argument: v.string() });
type Kept = v.InferOutput<typeof keptSchema>;

/** What commands have set on a track, and the list of what was changed when. */
export class TrackMemory {
  readonly writer: JournalWriter;
  /** Newest first. */
  changes: v.InferOutput<typeof changeSchema>[] = [];
  private kept: Kept[] = [];
  private readonly keptJournal: Journal;
  private readonly changesJournal: Journal;

  constructor(folder: string, warn: (problem: Problem) => void) {
    this.writer = new JournalWriter((problem) => problem && warn(problem));
    this.keptJournal = { path: join(folder, 'settings.jsonl'), header: { kind: 'settings' } };
    this.changesJournal = { path: join(folder, 'changes.jsonl'), header: { kind: 'changes' } };
    this.writer.refuseIfUnreadable(() => {
      this.kept = readSnapshot(this.keptJournal, v.object({ kept: v.array(keptSchema) }), warn)?.kept ?? [];
      this.changes =
        readSnapshot(this.changesJournal, v.object({ changes: v.array(changeSchema) }), warn)?.changes ?? [];
    });
  }

  /** The values that stand in for a node's settings. Those that the editor has changed since are dropped. */
  recall(node: string, dialog: Record<string, unknown>): Record<string, unknown> {
    this.drop((kept) => kept.node === node && kept.over !== JSON.stringify(dialog[kept.property]));
    return Object.fromEntries(
      this.kept.filter((kept) => kept.node === node).map((kept) => [kept.property, kept.value]),
    );
  }

  /** Resolves when it is on disk. */
  async keep(node: string, property: string, value: unknown, inDialog: unknown): Promise<void> {
    const over = JSON.stringify(inDialog);
    const others = this.kept.filter((kept) => kept.node !== node || kept.property !== property);
    this.kept =
      JSON.stringify(value) === over ? others : [...others.slice(1 - MAX_KEPT), { node, property, value, over }];
    this.writer.supersede(this.keptJournal, { kept: this.kept });
    await this.writer.storedSoon();
  }

  drop(isVoid: (kept: Kept) => boolean): void {
    if (!this.kept.some(isVoid)) return;
    this.kept = this.kept.filter((kept) => !isVoid(kept));
    if (this.writer.hasRoom) this.writer.supersede(this.keptJournal, { kept: this.kept });
  }

  async noteChange(command: string, argument: string, atMs: number): Promise<void> {
    const { changes, leavesNoTrace } = findCommand(command, COMMANDS) ?? { changes: true };
    if (!changes || leavesNoTrace) return;
    const isErasure = command === 'forget';
    const [last] = this.changes;
    const isSameMove = command === 'volume' && last?.command === command && Math.abs(atMs - last.atMs) < SAME_MOVE_MS;
    const earlier = this.changes
      .slice(isSameMove ? 1 : 0, MAX_CHANGES - 1)
      .map((change) => (isErasure && mentions(change.argument, argument) ? { ...change, argument: '' } : change));
    this.changes = [{ atMs, command, argument: isErasure ? '' : oneLine(argument, 200) }, ...earlier];
    if (!this.writer.hasRoom) return;
    if (!isErasure) return this.writer.supersede(this.changesJournal, { changes: this.changes });
    this.writer.replace(this.changesJournal, { changes: this.changes });
    await this.writer.storedSoon();
  }
}
