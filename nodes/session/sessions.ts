import type { JournalWriter } from '../disk/writer';
import { type Problem, asProblem } from '../shared/texts';
import { type Current, History } from './history';
import { localDate, readLabel } from './labels';
import { OpenSession } from './open-session';
import { Records } from './records';
import { type Entry, SessionFiles } from './session-files';

const MAX_SESSION_LAPS = 100_000;
/** A replay can reach back into earlier sessions: the Pi was switched off last week, seconds after a lap. */
const EARLIER_IDS = 20_000;
/** A named session outlasts midnight, as in a 24-hour race, but not a night's rest. */
const NAMED_SESSION_REST_MS = 6 * 3_600_000;

export interface SessionsListener {
  changed(): void;
  warn(problem: Problem): void;
  /** This lap is in a file. */
  found(entry: Entry): void;
  damaged(lines: number): void;
}

/** Chooses the session that laps go to, and opens it. */
export class Sessions {
  readonly files: SessionFiles;
  readonly history: History;
  private open: OpenSession;
  private lastActiveMs = performance.now();

  constructor(
    folder: string,
    private readonly writer: JournalWriter,
    private readonly listener: SessionsListener,
  ) {
    this.files = new SessionFiles(folder, writer);
    this.history = new History(folder, this.files, writer, (problem) => listener.warn(problem));
    this.open = new OpenSession(localDate(), this.files);
    writer.refuseIfUnreadable(() => this.resume());
  }

  get isUnreadable(): boolean {
    return this.writer.isRefusing;
  }

  /** The session that is open, which may be yesterday's. */
  get latest(): OpenSession {
    return this.open;
  }

  /** The session of now: today's, unless a named one is still running. */
  get current(): OpenSession {
    const { current } = this.history;
    const date = localDate();
    const hasRested = performance.now() - this.lastActiveMs > NAMED_SESSION_REST_MS;
    if (!current || (current.date !== date && (!current.named || hasRested)))
      this.switchOrRefuse({ label: date, date, named: false });
    return this.open;
  }

  /** The current session, or if that is full its next part. */
  withRoom(): OpenSession {
    while (this.current.board.lapCount >= MAX_SESSION_LAPS && this.history.current) {
      const [, base, part = 1] = /^(.*?)(?: \((\d+)\))?$/.exec(this.open.label) ?? [];
      this.switchOrRefuse({ ...this.history.current, label: `${base} (${Number(part) + 1})` });
    }
    return this.open;
  }

  /** Keeps a named session running. */
  noteActivity(): void {
    this.lastActiveMs = performance.now();
    this.listener.changed();
  }

  /** Starts a session, or goes back to one. A blank label is today's date. */
  start(typed: string): string {
    const date = localDate();
    const label = readLabel(typed) || date;
    this.switchTo({ label, date, named: label !== date }, label === this.open.label ? this.open : this.load(label));
    return label;
  }

  /** Works the open session's figures out again from its file. */
  reload(): void {
    this.open = this.load(this.open.label);
  }

  private resume(): void {
    this.history.load();
    const label = this.history.current?.label ?? this.history.sessions.at(-1) ?? localDate();
    this.findEarlierIds(label);
    this.open = this.load(label);
    this.history.layout = Math.max(this.history.layout, this.open.layout);
    const lastActive = Date.parse(this.open.lastLapTime ?? `${this.history.current?.date}T23:59`);
    this.lastActiveMs = performance.now() - (Math.max(0, Date.now() - lastActive) || 0);
    if (this.files.exists(label)) this.writer.touch(this.open.journal);
    void this.history.refresh().then(() => this.listener.changed());
  }

  private findEarlierIds(currentLabel: string): void {
    let count = 0;
    for (const label of this.history.sessions.toReversed()) {
      if (count >= EARLIER_IDS) return;
      try {
        for (const entry of label === currentLabel ? [] : this.files.entries(label)) {
          this.listener.found(entry);
          count++;
        }
      } catch (error) {
        this.listener.warn(asProblem(error));
      }
    }
  }

  private load(label: string): OpenSession {
    return OpenSession.load(
      label,
      this.files,
      this.history.layout,
      (entry) => this.listener.found(entry),
      (report, lines) => {
        this.listener.damaged(lines);
        this.listener.warn(report);
      },
    );
  }

  private switchTo(next: Current, session: OpenSession): void {
    this.history.open(next, session === this.open ? new Records() : this.open.records);
    this.open = session;
    this.noteActivity();
  }

  private switchOrRefuse(next: Current): void {
    let session = next.label === this.open.label ? this.open : new OpenSession(next.label, this.files);
    if (session !== this.open) this.writer.refuseIfUnreadable(() => (session = this.load(next.label)));
    this.switchTo(next, session);
  }
}
