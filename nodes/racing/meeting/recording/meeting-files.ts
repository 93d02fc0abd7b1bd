import * as v from 'valibot';
import type { Problem } from '../../../base/texts';
import { unlessUnreadable } from '../../../storage/journal';
import type { JournalWriter } from '../../../storage/writer';
import { NumberedFiles } from '../../numbered-files';
import { type MeetingLine, meetingLineSchema } from './lines';
import { Meeting } from './meeting';
import { convertLine, olderEditSchema } from './older-meetings';

const lineSchema = v.union([meetingLineSchema, olderEditSchema]);

/** A file for each meeting, in the folder of races. It shares their writer, so that the two never disagree on what came first. */
export class MeetingFiles {
  /** The running meeting, or the last. */
  last: Meeting | undefined;
  /** How often any meeting, or one of its races, has changed since the start. */
  changes = 0;
  private readonly changedAt = new Map<number, number>();
  private readonly files: NumberedFiles;

  constructor(
    folder: string,
    readonly writer: JournalWriter,
    private readonly warn: (problem: Problem) => void,
  ) {
    this.files = new NumberedFiles(folder, 'meeting');
  }

  get ids(): number[] {
    return this.files.ids;
  }

  load(): void {
    this.files.scan();
    this.findLast();
  }

  /** A meeting whose every edit has been undone has never been. */
  findLast(): void {
    this.last = undefined;
    for (const id of this.ids.toReversed()) {
      const meeting = this.openIfPossible(id);
      if (meeting?.edits.length === 0 && meeting.damagedLines === 0) continue;
      this.last = meeting;
      return;
    }
  }

  /** The last meeting, or one from its file. */
  open(id: number): Meeting | undefined {
    if (id === this.last?.id) return this.last;
    return this.ids.includes(id) ? this.read(id) : undefined;
  }

  /** A meeting that cannot be read is reported, and must not keep the club from racing. */
  openIfPossible(id: number): Meeting | undefined {
    return unlessUnreadable(() => this.open(id), this.warn);
  }

  create(local: string): Meeting {
    const meeting = new Meeting(this.files.lastId + 1);
    this.append(meeting, { local });
    this.ids.push(meeting.id);
    this.last = meeting;
    return meeting;
  }

  /** Throws, and changes nothing, if the writer cannot take the line. */
  append(meeting: Meeting, line: MeetingLine): void {
    this.writer.append(this.files.journal(meeting.id), line);
    meeting.apply(line);
    // A stored result says nothing new.
    if (!('result' in line)) this.noteChange(meeting.id);
    this.settleDamage(meeting);
  }

  noteChange(id: number): void {
    this.changedAt.set(id, ++this.changes);
  }

  /** It changes with a meeting and its races, and when a later meeting has ended it. */
  revisionOf(id: number): string {
    return `${this.changedAt.get(id) ?? 0} ${id === this.last?.id}`;
  }

  private read(id: number): Meeting {
    const journal = this.files.journal(id);
    const meeting = new Meeting(id);
    for (const line of this.writer.records(journal, lineSchema, { onDamage: this.warn }))
      meeting.apply(convertLine(line));
    meeting.damagedLines = this.writer.damage.linesIn(journal);
    this.settleDamage(meeting);
    return meeting;
  }

  private settleDamage({ id, damagedLines, acceptedDamage }: Meeting): void {
    this.writer.damage.settle(this.files.journal(id), acceptedDamage >= damagedLines);
  }
}
