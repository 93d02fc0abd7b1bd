import { join } from 'node:path';
import { Problem } from '../../../base/texts';
import { listFolder } from '../../../base/user-file';
import { type Journal, unlessUnreadable } from '../../../storage/journal';
import { JournalWriter } from '../../../storage/writer';
import { type MeetingLine, meetingLineSchema } from './lines';
import { Meeting } from './meeting';

/** A file for each meeting, in the folder of races. It shares their writer, so that the two never disagree on what came first. */
export class MeetingFiles {
  ids: number[] = [];

  constructor(
    private readonly folder: string,
    private readonly writer: JournalWriter,
    private readonly warn: (problem: Problem) => void,
  ) {}

  /** Returns the last meeting. */
  load(): Meeting | undefined {
    const numbers = listFolder(this.folder).flatMap((name) => /^meeting-(\d{1,9})\.jsonl$/.exec(name)?.[1] ?? []);
    this.ids = numbers.map(Number).sort((a, b) => a - b);
    return this.readIfPossible(this.ids.at(-1) ?? 0);
  }

  /** A meeting that cannot be read is reported, and must not keep the club from racing. */
  readIfPossible(id: number): Meeting | undefined {
    return unlessUnreadable(() => this.read(id), this.warn);
  }

  create(local: string): Meeting {
    const meeting = new Meeting((this.ids.at(-1) ?? 0) + 1);
    this.append(meeting, { local });
    this.ids.push(meeting.id);
    return meeting;
  }

  /** Throws, and changes nothing, if the writer cannot take the line. */
  append(meeting: Meeting, line: MeetingLine): void {
    this.writer.append(this.journal(meeting.id), line);
    meeting.apply(line);
    this.settleDamage(meeting);
  }

  read(id: number): Meeting | undefined {
    if (!this.ids.includes(id)) return undefined;
    const journal = this.journal(id);
    const meeting = new Meeting(id);
    for (const line of this.writer.records(journal, meetingLineSchema, { onDamage: this.warn })) meeting.apply(line);
    meeting.damagedLines = this.writer.damage.linesIn(journal);
    this.settleDamage(meeting);
    return meeting;
  }

  private settleDamage({ id, damagedLines, acceptedDamage }: Meeting): void {
    this.writer.damage.settle(this.journal(id), acceptedDamage >= damagedLines);
  }

  private journal(id: number): Journal {
    return { path: join(this.folder, `meeting-${String(id).padStart(6, '0')}.jsonl`), header: { kind: 'meeting' } };
  }
}
