import { shiftLocal } from '../../local-time';
import type { ClassChange, Decision, Edit, MeetingEntry, MeetingLine, SlotMove, Started } from './lines';
import type { MeetingSheet } from './sheet';

/** What a class has decided of single entries. */
export const BY_ENTRY = ['heats', 'finals', 'rises', 'places'] as const;
type ByEntry = (typeof BY_ENTRY)[number];

export interface MeetingClass
  extends Omit<ClassChange, 'entries' | 'keepsHeatsUntil' | ByEntry>, Record<ByEntry, Map<number, number>> {
  entries: Map<number, MeetingEntry>;
  /** The heats of rounds that had begun when the class was regrouped, the earliest first. */
  earlierHeats?: { untilRound: number; heats: Map<number, number> }[];
}

export function emptyClass(id: number, name: string): MeetingClass {
  return { id, name, entries: new Map(), heats: new Map(), finals: new Map(), rises: new Map(), places: new Map() };
}

/** What a meeting's edits come to. It holds what was decided, and no result. */
export class Decisions {
  readonly classes = new Map<number, MeetingClass>();
  /** By a race's key, each time that it was started since it was last to be rerun. */
  readonly starts = new Map<string, Started[]>();
  readonly skipped = new Set<string>();
  /** The keys of the races that have been put back on the programme. */
  readonly reruns = new Set<string>();
  /** The race that was started last, if it has been put back. Its drivers have only just driven. */
  justRerun: string | undefined;
  name = '';
  readonly slotMoves: SlotMove[] = [];
  /** The running order, if a marshal has changed it. */
  order: string[] = [];
  gap: number | null = null;
  isHeld = false;
  /** The race that was started last, unless a marshal has said since whether to go on. */
  unansweredRace: number | undefined;
  hasEnded = false;
  private lastStarted: string | undefined;

  constructor(edits: Edit[]) {
    for (const { decisions } of edits) for (const decision of decisions) this.apply(decision);
  }

  get entries(): MeetingEntry[] {
    return [...this.classes.values()].flatMap(({ entries }) => [...entries.values()]);
  }

  private apply(decision: Decision): void {
    switch (decision.kind) {
      case 'class':
        return this.changeClass(decision);
      case 'started':
        this.starts.set(decision.key, [...(this.starts.get(decision.key) ?? []), decision]);
        this.lastStarted = decision.key;
        this.justRerun = undefined;
        return this.goOn(false, decision.race);
      case 'skip':
        for (const key of decision.keys) this.skipped.add(key);
        return;
      case 'rerun':
        if (decision.key === this.lastStarted) this.justRerun = decision.key;
        this.reruns.add(decision.key);
        this.starts.delete(decision.key);
        this.skipped.delete(decision.key);
        return;
      case 'name':
        this.name = decision.name;
        return;
      case 'order':
        this.order = decision.keys;
        return;
      case 'slot':
        this.slotMoves.push(decision);
        return;
      case 'auto':
        this.gap = decision.gap;
        return this.goOn(false);
      case 'hold':
      case 'go':
        return this.goOn(decision.kind === 'hold');
      case 'end':
        this.hasEnded = true;
        return;
      case 'reopen':
        this.hasEnded = false;
        return this.goOn(true);
    }
  }

  private goOn(isHeld: boolean, withRace?: number): void {
    this.isHeld = isHeld;
    this.unansweredRace = withRace;
  }

  private changeClass({ entries = [], heats, finals, rises, places, keepsHeatsUntil, ...fields }: ClassChange): void {
    const own = this.classes.get(fields.id) ?? emptyClass(fields.id, fields.name);
    for (const entry of entries) own.entries.set(entry.id, entry);
    if (keepsHeatsUntil)
      own.earlierHeats = [...(own.earlierHeats ?? []), { untilRound: keepsHeatsUntil, heats: new Map(own.heats) }];
    const pairs = { heats, finals, rises, places };
    for (const name of BY_ENTRY) for (const [entry, value] of pairs[name] ?? []) own[name].set(entry, value);
    const given = Object.entries(fields).filter(([, value]) => value !== undefined);
    this.classes.set(fields.id, { ...own, ...Object.fromEntries(given) });
  }
}

export const placeOfMeeting = (id: number): string => `meeting-${id}`;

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
  /** The result as it was last stored. */
  stored: MeetingSheet | undefined;
  private known: Decisions | undefined;

  constructor(readonly id: number) {}

  get decisions(): Decisions {
    this.known ??= new Decisions(this.edits);
    return this.known;
  }

  /** What the register calls it, as a place that a correction of a name reaches. */
  get place(): string {
    return placeOfMeeting(this.id);
  }

  /** When it was last edited, on the club's clock. */
  get touchedAtMs(): number | undefined {
    return this.edits.at(-1)?.atMs;
  }

  /** The ids of the races that count for it, or may. */
  get raceIds(): number[] {
    return [...this.decisions.starts.values()].flat().map(({ race }) => race);
  }

  /** The same meeting as it would be with one more edit. */
  withEdit(edit: Edit): Meeting {
    const trial = new Meeting(this.id);
    for (const each of [...this.edits, edit]) trial.apply(each);
    return trial;
  }

  apply(line: MeetingLine): void {
    if ('result' in line) {
      this.stored = line.result;
      return;
    }
    this.version++;
    this.known = undefined;
    if ('local' in line) this.local = line.local;
    else if ('undo' in line) this.edits = this.edits.filter(({ edit }) => edit !== line.undo);
    else if ('acceptedDamage' in line) this.acceptedDamage = line.acceptedDamage;
    else if ('shiftMs' in line) this.redate(line.shiftMs, line.wallShiftMs);
    else this.add(line);
  }

  private redate(shiftMs: number, wallShiftMs: number): void {
    this.local = shiftLocal(this.local, wallShiftMs);
    this.edits = this.edits.map((edit) => ({ ...edit, atMs: edit.atMs + shiftMs }));
  }

  private add(edit: Edit): void {
    this.edits.push(edit);
    this.lastEdit = edit.edit;
    for (const { id, entries = [] } of edit.decisions.filter((decision) => decision.kind === 'class'))
      this.lastNumber = Math.max(this.lastNumber, id, ...entries.map((entry) => entry.id));
  }
}
