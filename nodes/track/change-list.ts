import { join } from 'node:path';
import * as v from 'valibot';
import { mentions } from '../base/names';
import { type Problem, type Text, type TextKey, isTextKey, render, text, verbatim } from '../base/texts';
import { SnapshotFile } from '../storage/snapshot-file';
import type { JournalWriter } from '../storage/writer';

const MAX_CHANGES = 200;
/** A slider sends a command for each step, and they count as one change. */
const SAME_MOVE_MS = 5000;

const textSchema: v.GenericSchema<Text> = v.object({
  key: v.custom<TextKey>((key) => typeof key === 'string' && isTextKey(key)),
  params: v.record(v.string(), v.union([v.string(), v.number(), v.lazy(() => textSchema)])),
});

/** Release 2 kept the `argument` as it was typed. Now the reply is kept, which can be put into any language. */
const changeSchema = v.object({
  atMs: v.number(),
  command: v.string(),
  argument: v.optional(v.string()),
  said: v.optional(v.unknown()),
});
type Change = v.InferOutput<typeof changeSchema>;

function describe({ command, argument = '', said }: Change): Text {
  return v.is(textSchema, said) ? said : verbatim(`/${command} ${argument}`.trim());
}

/** The list of what was changed on a track, and when. */
export class ChangeList {
  /** The newest change comes first. */
  private changes: Change[] = [];
  private readonly file: SnapshotFile<{ changes: Change[] }>;

  constructor(
    folder: string,
    private readonly writer: JournalWriter,
    warn: (problem: Problem) => void,
  ) {
    const schema = v.object({ changes: v.array(changeSchema) });
    this.file = new SnapshotFile(writer, join(folder, 'changes.jsonl'), 'changes', schema);
    writer.refuseIfUnreadable(() => {
      this.changes = this.file.read(warn)?.changes ?? [];
    });
  }

  all(): { atMs: number; said: Text }[] {
    return this.changes.map((change) => ({ atMs: change.atMs, said: describe(change) }));
  }

  add(atMs: number, command: string, { key, params }: Text): void {
    const [last] = this.changes;
    const isSameMove = command === 'volume' && last?.command === command && Math.abs(atMs - last.atMs) < SAME_MOVE_MS;
    const earlier = this.changes.slice(isSameMove ? 1 : 0, MAX_CHANGES - 1);
    this.changes = [{ atMs, command, said: text(key, params) }, ...earlier];
    this.file.saveIfPossible({ changes: this.changes });
  }

  /** Leaves only the command of each change that mentions the name. Resolves when that is on disk. */
  async forget(name: string): Promise<void> {
    this.changes = this.changes.map((change) => {
      const { atMs, command } = change;
      return mentions(render(describe(change)), name) ? { atMs, command } : change;
    });
    this.file.replace({ changes: this.changes });
    await this.writer.storedSoon();
  }
}
