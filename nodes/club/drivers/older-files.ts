import { join } from 'node:path';
import * as v from 'valibot';
import type { Problem } from '../../base/texts';
import { transponderKey } from '../../base/transponders';
import type { ListRow } from '../../contract/drivers';
import { foldName } from '../../contract/names';
import { SnapshotFile } from '../../storage/snapshot-file';
import type { JournalWriter } from '../../storage/writer';
import { type Card, type Given, type Listing, blankCard, holderOf } from './card';
import type { ListImport } from './list-import';
import { listRowSchema } from './lists/list-row';
import { markOf, withWord } from './people';
import type { Register } from './register';

/** `over` and `overClass` are what the list said when the command was given. A blank name was not given. */
const givenSchema = v.object({
  transponder: v.string(),
  name: v.string(),
  over: v.string(),
  spoken: v.optional(v.string()),
  class: v.optional(v.string()),
  overClass: v.optional(v.string()),
});
type OldGiven = v.InferOutput<typeof givenSchema>;

const namesSchema = v.object({ names: v.array(givenSchema) });
const rosterSchema = v.object({ drivers: v.array(listRowSchema) });
/** `over` is the mark of what the dialog or the file said at the time of the upload. */
const uploadedSchema = v.object({
  drivers: v.array(v.object({ ...listRowSchema.entries, over: v.string() })),
  forgotten: v.array(v.string()),
});

/** What the register needs, besides the files, to come to the same names as the earlier release did. */
export interface OlderSettings {
  dialogRows: ListRow[];
  usesFile: boolean;
  /** The renames in the list of changes. They tell an earlier spelling from another driver's name. */
  renames: { from: string; to: string }[];
}

function byKey<T extends { transponder: string }>(items: T[]): Map<string, T> {
  return new Map(items.map((item) => [transponderKey(item.transponder), item]));
}

/** The three files in which releases 1 and 2 kept names. They are read once, to make the register. */
export class OlderFiles {
  private readonly names: SnapshotFile<v.InferOutput<typeof namesSchema>>;
  private readonly roster: SnapshotFile<v.InferOutput<typeof rosterSchema>>;
  private readonly uploaded: SnapshotFile<v.InferOutput<typeof uploadedSchema>>;

  constructor(folder: string, writer: JournalWriter) {
    this.names = new SnapshotFile(writer, join(folder, 'names.jsonl'), 'names', namesSchema);
    this.roster = new SnapshotFile(writer, join(folder, 'roster.jsonl'), 'roster', rosterSchema);
    this.uploaded = new SnapshotFile(writer, join(folder, 'uploaded.jsonl'), 'uploaded', uploadedSchema);
  }

  get exist(): boolean {
    return [this.names, this.roster, this.uploaded].some((file) => file.exists);
  }

  /** The writer keeps its order, so the files go only when a register that was committed before is on disk. */
  remove(): void {
    for (const file of [this.names, this.roster, this.uploaded]) if (file.exists) file.remove();
  }

  /** Fills an empty register. Throws if a file cannot be read. */
  readInto(register: Register, lists: ListImport, settings: OlderSettings, onDamage: (report: Problem) => void): void {
    const { drivers: uploadedRows = [], forgotten = [] } = this.uploaded.read(onDamage) ?? {};
    const given = byKey(this.names.read(onDamage)?.names ?? []);
    const fileRows = this.roster.read(onDamage)?.drivers ?? [];
    register.forgotten = new Set(forgotten);
    const inFile = byKey(settings.usesFile ? fileRows : []);
    const inDialog = byKey(settings.dialogRows.filter(({ name }) => !register.isForgotten({ name })).toReversed());
    const uploaded = byKey(uploadedRows);
    const listingOf = (row: ListRow | undefined): Listing | undefined =>
      row && { ...lists.listingOf(row), isPartial: true };

    for (const [key, { transponder }] of new Map<string, { transponder: string }>([
      ...given,
      ...uploaded,
      ...inFile,
      ...inDialog,
    ])) {
      const inEditor = inDialog.get(key) ?? inFile.get(key);
      const editorMark = inEditor && markOf([inEditor.name, inEditor.spoken, inEditor.class].join('\n'));
      const upload = !inEditor || uploaded.get(key)?.over === editorMark ? uploaded.get(key) : undefined;
      const card: Card = {
        ...blankCard(transponder),
        file: listingOf(inFile.get(key)),
        dialog: listingOf(inDialog.get(key)),
        upload: listingOf(upload),
        given: givenInForce(register, given.get(key), upload ?? inEditor),
      };
      const [{ class: firstClass }] = holderOf(card).entries;
      register.classes.add(firstClass);
      register.putCard({ ...card, firstClass: firstClass || undefined });
    }
    for (const rename of settings.renames) keepSpelling(register, rename);
  }
}

/** What was given by command, less what the list had overtaken since. */
function givenInForce(register: Register, old: OldGiven | undefined, listed: ListRow | undefined): Given | undefined {
  if (!old || old.over !== (listed?.name ?? '')) return undefined;
  const name = old.name || listed?.name;
  const person = name ? register.people.findOrAdd(name) : undefined;
  if (person && old.spoken) register.people.put({ ...person, spoken: old.spoken });
  const hasClass = old.class !== undefined && old.overClass === (listed?.class ?? '');
  return {
    driverId: old.name ? person?.id : undefined,
    spoken: person ? undefined : old.spoken,
    entries: hasClass ? [{ class: old.class ?? '', carNumber: '' }] : undefined,
  };
}

/** Release 2 renamed a driver by laying the new name over the list's, which then looks like a handover. */
function keepSpelling(register: Register, { from, to }: { from: string; to: string }): void {
  const { people } = register;
  const earlier = people.named(from);
  const person = register.person((people.named(to) ?? { id: people.earlierSpellings().get(foldName(to)) }).id);
  const isInUse = earlier !== undefined && register.cardsOf(earlier.id).length > 0;
  if (!person || isInUse || earlier?.id === person.id) return;
  people.put({ ...person, spellings: withWord(person.spellings, from) });
  if (!earlier) return;

  // The lists' rows with the old spelling mean the renamed driver. Laps that another drove under it later stay theirs.
  people.remove(earlier.id);
  const repointed = (listing: Listing | undefined): Listing | undefined =>
    listing?.driverId === earlier.id ? { ...listing, driverId: person.id } : listing;
  for (const card of register.cards())
    register.putCard({
      ...card,
      file: repointed(card.file),
      dialog: repointed(card.dialog),
      upload: repointed(card.upload),
    });
}
