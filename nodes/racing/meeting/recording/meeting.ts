import type { ClassChange, Edit, MeetingEntry, MeetingLine, SlotMove, Started } from './lines';

export interface MeetingClass extends Omit<ClassChange, 'entries' | 'heats' | 'finals'> {
  entries: Map<number, MeetingEntry>;
  heats: Map<number, number>;
  finals: Map<number, number>;
}

/** What a meeting's edits come to. It holds what was decided, and no result. */
export class Decisions {
  readonly classes = new Map<number, MeetingClass>();
  /** By a race's key, each time that it was started since it was last to be rerun. */
  readonly starts = new Map<string, Started[]>();
  readonly skipped = new Set<string>();
  readonly slotMoves: SlotMove[] = [];
  /** The running order, if a marshal has changed it. */
  order: string[] = [];
  gap: number | null = null;
  isHeld = false;
  hasEnded = false;

  constructor(edits: Edit[]) {
    for (const edit of edits) this.apply(edit);
  }

  get entries(): MeetingEntry[] {
    return [...this.classes.values()].flatMap(({ entries }) => [...entries.values()]);
  }

  private apply({ classes = [], started, skip = [], rerun, order, slot, gap, isHeld, hasEnded }: Edit): void {
    for (const change of classes) this.changeClass(change);
    if (started) this.starts.set(started.key, [...(this.starts.get(started.key) ?? []), started]);
    for (const key of skip) this.skipped.add(key);
    if (rerun !== undefined) {
      this.starts.delete(rerun);
      this.skipped.delete(rerun);
    }
    if (slot) this.slotMoves.push(slot);
    if (gap !== undefined) this.gap = gap;
    this.order = order ?? this.order;
    this.isHeld = isHeld ?? this.isHeld;
    this.hasEnded = hasEnded ?? this.hasEnded;
  }

  private changeClass({ entries = [], heats = [], finals = [], ...fields }: ClassChange): void {
    const own = this.classes.get(fields.id) ?? { ...fields, entries: new Map(), heats: new Map(), finals: new Map() };
    for (const entry of entries) own.entries.set(entry.id, entry);
    for (const [entry, heat] of heats) own.heats.set(entry, heat);
    for (const [entry, final] of finals) own.finals.set(entry, final);
    const given = Object.entries(fields).filter(([, value]) => value !== undefined);
    this.classes.set(fields.id, { ...own, ...Object.fromEntries(given) });
  }
}

/** All that has been recorded of one meeting. It is built from its file's lines alone. */
export class Meeting {
  /** When it began, in the track's zone. */
  local = '';
  edits: Edit[] = [];
  /** How many lines there have been. */
  version = 0;
  lastEdit = 0;
  /** Entries and classes are numbered together, and no number is given twice, even after an undo. */
  lastNumber = 0;
  /** How many lines of its file are damaged, and with how many a marshal has let it stand. */
  damagedLines = 0;
  acceptedDamage = 0;
  private known: Decisions | undefined;

  constructor(readonly id: number) {}

  get decisions(): Decisions {
    this.known ??= new Decisions(this.edits);
    return this.known;
  }

  apply(line: MeetingLine): void {
    this.version++;
    this.known = undefined;
    if ('local' in line) this.local = line.local;
    else if ('undo' in line) this.edits = this.edits.filter(({ edit }) => edit !== line.undo);
    else if ('acceptedDamage' in line) this.acceptedDamage = line.acceptedDamage;
    else this.add(line);
  }

  private add(edit: Edit): void {
    this.edits.push(edit);
    this.lastEdit = edit.edit;
    for (const { id, entries = [] } of edit.classes ?? [])
      this.lastNumber = Math.max(this.lastNumber, id, ...entries.map((entry) => entry.id));
  }
}
