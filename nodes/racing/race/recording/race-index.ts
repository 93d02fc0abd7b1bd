import { join } from 'node:path';
import * as v from 'valibot';
import { count } from '../../../base/messages';
import { RecentMap } from '../../../base/recent-map';
import type { Problem } from '../../../base/texts';
import type { DateCorrection } from '../../../club/logbook';
import type { Journal } from '../../../storage/journal';
import type { JournalWriter } from '../../../storage/writer';
import type { Race } from './race';

const MAX_INDEXED = 50_000;

const lineSchema = v.union([
  v.object({ race: count, session: v.string(), meeting: v.optional(count) }),
  // The race went on in this session too.
  v.object({ race: count, alsoIn: v.string() }),
  // The club's clock was wrong by this much, on the wall, when these races were started.
  v.object({ races: v.array(count), wallShiftMs: v.number() }),
]);
type Line = v.InferOutput<typeof lineSchema>;

interface Listing {
  /** The files of its sessions. It belongs to the first. */
  sessions: string[];
  meeting: number | undefined;
  wallShiftMs: number;
}

/** Says where and when each race was driven, so that none has to be read to be found. */
export class RaceIndex {
  private readonly listings = new RecentMap<number, Listing>(MAX_INDEXED);
  /** The races that have been started since the timer was. */
  private readonly ofThisRun = new Set<number>();
  private readonly journal: Journal;

  constructor(
    folder: string,
    private readonly writer: JournalWriter,
  ) {
    this.journal = { path: join(folder, 'index.jsonl'), header: { kind: 'race-index' } };
  }

  load(onDamage: (report: Problem) => void): void {
    for (const line of this.writer.records(this.journal, lineSchema, { onDamage })) this.apply(line);
  }

  sessionOf(id: number): string | undefined {
    return this.sessionsOf(id)[0];
  }

  sessionsOf(id: number): string[] {
    return this.listings.get(id)?.sessions ?? [];
  }

  meetingOf(id: number): number | undefined {
    return this.listings.get(id)?.meeting;
  }

  wallShiftMsOf(id: number): number {
    return this.listings.get(id)?.wallShiftMs ?? 0;
  }

  /** The races that were driven in a session, wholly or in part. */
  drivenIn(sessionFile: string): number[] {
    return this.idsWhere(({ sessions }) => sessions.includes(sessionFile));
  }

  ofMeeting(meeting: number): number[] {
    return this.idsWhere((listing) => listing.meeting === meeting);
  }

  noteStart({ id }: Race): void {
    this.ofThisRun.add(id);
    if (this.ofThisRun.size > MAX_INDEXED) this.ofThisRun.delete(id - MAX_INDEXED);
  }

  bind({ id, opening }: Race, session: string): void {
    if (session !== this.sessionOf(id)) this.add({ race: id, session, meeting: opening.meeting?.id });
  }

  alsoIn({ id }: Race, session: string): void {
    if (!this.sessionsOf(id).includes(session)) this.add({ race: id, alsoIn: session });
  }

  /** A race is misdated if its session was, or if it `isCurrent` and was started under the very clock that has been corrected. */
  redate({ wallShiftMs, sessions, isOfThisRun }: DateCorrection, isCurrent: (id: number) => boolean): void {
    const ofSessions = sessions.flatMap((file) => this.drivenIn(file));
    const misdated = isOfThisRun
      ? [...ofSessions, ...[...this.ofThisRun].filter(isCurrent)]
      : ofSessions.filter((id) => !this.ofThisRun.has(id));
    const races = [...new Set(misdated)];
    if (races.length > 0 && wallShiftMs !== 0) this.add({ races, wallShiftMs });
  }

  private idsWhere(isMeant: (listing: Listing) => boolean): number[] {
    return [...this.listings].flatMap(([id, listing]) => (isMeant(listing) ? id : [])).sort((a, b) => a - b);
  }

  private add(line: Line): void {
    this.apply(line);
    if (this.writer.hasRoom) this.writer.append(this.journal, line);
  }

  private apply(line: Line): void {
    if ('races' in line) for (const id of line.races) this.listingOf(id).wallShiftMs += line.wallShiftMs;
    else if ('alsoIn' in line) this.listingOf(line.race).sessions.push(line.alsoIn);
    else Object.assign(this.listingOf(line.race), { sessions: [line.session], meeting: line.meeting });
  }

  private listingOf(id: number): Listing {
    const known = this.listings.get(id);
    if (known) return known;
    const listing = { sessions: [], meeting: undefined, wallShiftMs: 0 };
    this.listings.set(id, listing);
    return listing;
  }
}
