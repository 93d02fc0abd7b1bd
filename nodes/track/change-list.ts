import { join } from 'node:path';
import * as v from 'valibot';
import { foldName } from '../contract/names';
import { isTextKey, type Problem, type Text, text, type TextKey, verbatim } from '../base/texts';
import type { Traces } from '../storage/erasure';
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
  if (v.is(textSchema, said)) return said;
  return verbatim(`/${command} ${argument}`.trim());
}

/** Gives each driver in a text another name. */
function withNames({ key, params }: Text, nameOf: (driverId: string) => string | Text): Text {
  if (key === 'driver.name' && typeof params.id === 'string')
    return text(key, { id: params.id, name: nameOf(params.id) });
  const entries = Object.entries(params).map(
    ([name, value]) => [name, typeof value === 'object' ? withNames(value, nameOf) : value] as const,
  );
  return text(key, Object.fromEntries(entries));
}

/** The list of what was changed on a track, and when. It stores drivers by their ids. */
export class ChangeList {
  /** The newest change comes first. */
  private changes: Change[] = [];
  private readonly file: SnapshotFile<{ changes: Change[] }>;

  constructor(folder: string, writer: JournalWriter, warn: (problem: Problem) => void) {
    const schema = v.object({ changes: v.array(changeSchema) });
    this.file = new SnapshotFile(writer, join(folder, 'changes.jsonl'), 'changes', schema);
    writer.refuseIfUnreadable(() => {
      this.changes = this.file.read(warn)?.changes ?? [];
    });
  }

  all(nameOf: (driverId: string) => string | null | undefined = () => null): { atMs: number; said: Text }[] {
    return this.changes.map((change) => ({
      atMs: change.atMs,
      said: withNames(describe(change), (id) => nameOf(id) ?? text('driver.removed')),
    }));
  }

  /** The renames that release 2 has listed, the latest first. */
  olderRenames(): { from: string; to: string }[] {
    return this.changes.flatMap(({ command, argument = '' }) => {
      const [from, to] = argument.split('->').map((name) => name.trim());
      return command === 'rename' && from && to ? { from, to } : [];
    });
  }

  add(atMs: number, command: string, reply: Text): void {
    const [last] = this.changes;
    const isSameMove = command === 'volume' && last?.command === command && Math.abs(atMs - last.atMs) < SAME_MOVE_MS;
    const earlier = this.changes.slice(isSameMove ? 1 : 0, MAX_CHANGES - 1);
    this.changes = [{ atMs, command, said: withNames(reply, () => '') }, ...earlier];
    this.file.saveIfPossible({ changes: this.changes });
  }

  /** Takes the words out of each change that has one of a driver's names. Resolves when that is on disk. */
  forget({ words }: Traces): Promise<void> {
    const theirs = new Set(words.map(foldName));
    this.changes = this.changes.map((change) => {
      const { atMs, command, argument = '', said } = change;
      const isAboutThem = [...namesIn(argument), ...valuesIn(said)].some((value) => theirs.has(foldName(value)));
      return isAboutThem ? { atMs, command, said: text('change.erased') } : change;
    });
    return this.file.replace({ changes: this.changes });
  }
}

/** What may be a name in an argument that release 2 kept: all of it, what follows a transponder, or a side of a rename. */
function namesIn(argument: string): string[] {
  return [argument, argument.replace(/^\S+/, ''), ...argument.split('->')].map((part) => part.trim());
}

/** All that was filled into a stored text. */
function valuesIn(said: unknown): string[] {
  if (!v.is(textSchema, said)) return [];
  return Object.values(said.params).flatMap((value) => (typeof value === 'object' ? valuesIn(value) : String(value)));
}
