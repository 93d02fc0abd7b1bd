import { dateIn, fileName, freeLabel } from '../../base/labels';
import { type Problem, asProblem } from '../../base/texts';
import type { ClubClock } from './club-clock';
import type { Session, SessionFiles } from './session-files';

const MAX_SESSIONS = 20_000;

/** The sessions that have a file, oldest first. A session keeps its file's name when its date is corrected. */
export class Catalog {
  private sessions: Session[] = [];

  constructor(
    private readonly files: SessionFiles,
    private readonly clock: ClubClock,
  ) {}

  get all(): readonly Session[] {
    return this.sessions;
  }

  restore(sessions: Session[]): void {
    this.sessions = sessions;
  }

  find(label: string): Session | undefined {
    return this.sessions.findLast((session) => session.label === label);
  }

  has({ file }: Session): boolean {
    return this.sessions.findLast((session) => session.file === file) !== undefined;
  }

  freeLabel(base: string): string {
    return freeLabel(base, (label) => this.find(label) !== undefined);
  }

  /** Makes a session with a file name of its own. It is not listed until its first lap. */
  draft(heading: Omit<Session, 'file'>): Session {
    const name = freeLabel(heading.label, (label) => this.has({ ...heading, file: fileName(label) }));
    return { ...heading, file: fileName(name) };
  }

  add(session: Session): void {
    this.sessions.push(session);
    if (this.sessions.length > MAX_SESSIONS) this.sessions.shift();
  }

  /** Lists the files that are there. Those with a label in `order` keep their place, and the others follow by age. */
  scan(order: string[], warn: (problem: Problem) => void): void {
    const known = new Map(this.sessions.map((session) => [session.file, session]));
    const places = new Map(order.map((label, index) => [label, index]));
    const found = this.files.names().flatMap((file) => {
      try {
        const listed = known.get(file);
        const described = listed ? undefined : this.files.describe(file);
        const session = listed ?? (described && this.sessionFrom(file, described));
        if (!session) return [];
        return { session, place: places.get(session.label) ?? places.size, writtenMs: described?.writtenMs ?? 0 };
      } catch (error) {
        warn(asProblem(error));
        return [];
      }
    });
    found.sort((a, b) => a.place - b.place || a.writtenMs - b.writtenMs);
    const labels = new Set<string>();
    this.sessions = found.slice(-MAX_SESSIONS).map(({ session }) => {
      session.label = freeLabel(session.label, (label) => labels.has(label));
      labels.add(session.label);
      return session;
    });
  }

  /** A label that the timer gave holds the date. Any other session is dated by its first lap. */
  private sessionFrom(file: string, { label, firstMs }: { label: string; firstMs: number }): Session {
    const dateOfLabel = dateIn(label);
    const date = dateOfLabel ?? this.clock.date(firstMs);
    return { label, date, day: dateOfLabel ? label : date, file };
  }
}
