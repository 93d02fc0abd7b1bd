import { JournalWriter } from '../disk/writer';
import type { BestMark, Lap } from '../shared/messages';
import { Receipt } from '../shared/receipt';
import { Problem, type Text, asProblem } from '../shared/texts';
import type { Hold } from '../shared/trail';
import { type Current, History } from './history';
import { localDate, readLabel } from './labels';
import { OpenSession } from './open-session';
import { RecentIds } from './recent-ids';
import { type BestLap, Records, faster } from './records';
import { SessionFiles, type StoredLap } from './session-files';

const MAX_SESSION_LAPS = 100_000;
const MAX_LAP_CHARS = 16_384;
/** A replay can reach back into earlier sessions: the Pi was switched off last week, seconds after a lap. */
const EARLIER_IDS = 20_000;
/** A named session outlasts midnight, as in a 24-hour race, but not a night's rest. */
const NAMED_SESSION_REST_MS = 6 * 3_600_000;
const OUTBOX_PATIENCE_MS = 5000;

export interface StoreListener {
  changed(): void;
  warn(problem: Text): void;
}

/** Numbers, marks and stores laps, a session at a time. Nothing here waits for a write. */
export class LapStore {
  readonly counters = { stored: 0, duplicates: 0, lost: 0, damagedLines: 0 };
  readonly writer: JournalWriter;
  readonly files: SessionFiles;
  readonly history: History;
  private open: OpenSession;
  private readonly ids = new RecentIds();
  private lastActiveMs = performance.now();

  constructor(
    folder: string,
    private readonly listener: StoreListener,
  ) {
    this.writer = new JournalWriter(() => listener.changed());
    this.files = new SessionFiles(folder, this.writer);
    this.history = new History(folder, this.files, this.writer, (problem) => listener.warn(problem));
    this.open = new OpenSession(localDate(), this.files);
    this.orRefuse(() => this.resume());
  }

  /** The session that a lap would go to now. */
  get session(): OpenSession {
    const { current } = this.history;
    const date = localDate();
    const hasRested = performance.now() - this.lastActiveMs > NAMED_SESSION_REST_MS;
    if (!current || (current.date !== date && (!current.named || hasRested)))
      this.switchOrRefuse({ label: date, date, named: false });
    return this.open;
  }

  get trackRecord(): BestLap | undefined {
    return faster(this.history.records.track, this.open.records.track);
  }

  personalBest(transponder: string): BestLap | undefined {
    return faster(this.history.records.of(transponder), this.open.records.of(transponder));
  }

  /** Fastest first. */
  personalBests(): BestLap[] {
    return new Records([...this.history.records.all(), ...this.open.records.all()])
      .all()
      .sort((a, b) => a.lapTimeMs - b.lapTimeMs);
  }

  /** Null for a lap that it has already. The `hold` is for whoever else must keep the lap. */
  add(incoming: Lap, driver: string | null, upstream?: Hold): { lap: StoredLap; hold: Hold } | null {
    this.continueIfFull();
    const { label, board, records } = this.session;
    if (this.ids.has(incoming.id)) {
      this.counters.duplicates++;
      return null;
    }
    if (JSON.stringify(incoming).length > MAX_LAP_CHARS) throw new Problem('session.largeLap', { max: MAX_LAP_CHARS });
    const lap = {
      ...incoming,
      session: label,
      driver,
      ...board.runner(incoming.transponder).place(incoming),
      best: this.markOf(incoming),
    };
    const hold = this.write(lap, upstream);
    this.ids.add(lap.id);
    board.add(lap, false, !lap.recovered);
    records.offer(lap);
    this.lastActiveMs = performance.now();
    this.listener.changed();
    return { lap, hold };
  }

  /** Starts a session, or goes back to one. A blank label is today's date. */
  start(typed: string): string {
    const date = localDate();
    const label = readLabel(typed) || date;
    this.switchTo({ label, date, named: label !== date }, label === this.open.label ? this.open : this.load(label));
    return label;
  }

  /** Strikes a lap out or puts it back. With no number, the transponder's last one that would change. */
  async setStruck(
    struck: boolean,
    transponder: string,
    lapNumber?: number,
    label = this.session.label,
  ): Promise<StoredLap> {
    let lap: StoredLap | undefined;
    for (const entry of this.files.entries(label)) {
      const isMeant = lapNumber === undefined ? entry.struck !== struck : entry.lap.lapNumber === lapNumber;
      if (isMeant && entry.lap.transponder.toUpperCase() === transponder.toUpperCase()) lap = entry.lap;
    }
    if (!lap) throw new Problem('session.noSuchLap', { transponder, label });

    const isOpen = label === this.open.label;
    if (!isOpen || this.history.records.of(lap.transponder)?.id === lap.id) this.history.markStale();
    this.writer.append(this.files.journal(label), { lap: lap.id, struck });
    if (isOpen) this.open = this.load(label);
    await this.refresh();
    return lap;
  }

  resetRecords(): void {
    this.history.resetRecords();
    this.open.records = new Records();
    this.listener.changed();
  }

  async close(): Promise<void> {
    await Promise.all([this.history.close(), this.writer.close()]);
  }

  /** Files that cannot be read must not be added to. Live timing goes on without them. */
  orRefuse(read: () => void): void {
    try {
      read();
    } catch (error) {
      this.writer.refuse(asProblem(error));
    }
  }

  private resume(): void {
    this.history.load();
    const label = this.history.current?.label ?? this.history.sessions.at(-1) ?? localDate();
    this.loadEarlierIds(label);
    this.open = this.load(label);
    this.history.layout = Math.max(this.history.layout, this.open.layout);
    const lastActive = Date.parse(this.open.lastLapTime ?? `${this.history.current?.date}T23:59`);
    this.lastActiveMs = performance.now() - (Math.max(0, Date.now() - lastActive) || 0);
    if (this.files.exists(label)) this.writer.touch(this.open.journal);
    void this.refresh();
  }

  private async refresh(): Promise<void> {
    await this.history.refresh();
    this.listener.changed();
  }

  private loadEarlierIds(currentLabel: string): void {
    let count = 0;
    for (const label of this.history.sessions.toReversed()) {
      if (count >= EARLIER_IDS) return;
      try {
        for (const id of label === currentLabel ? [] : this.files.ids(label)) {
          this.ids.add(id);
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
      ({ id }) => this.ids.add(id),
      (report, lines) => {
        this.counters.damagedLines = lines;
        this.listener.warn(report);
      },
    );
  }

  private switchTo(next: Current, session: OpenSession): void {
    this.history.open(next, session === this.open ? new Records() : this.open.records);
    this.open = session;
    this.lastActiveMs = performance.now();
    this.listener.changed();
  }

  private switchOrRefuse(next: Current): void {
    let session = next.label === this.open.label ? this.open : new OpenSession(next.label, this.files);
    if (session !== this.open) this.orRefuse(() => (session = this.load(next.label)));
    this.switchTo(next, session);
  }

  private continueIfFull(): void {
    while (this.session.board.lapCount >= MAX_SESSION_LAPS && this.history.current) {
      const [, base, part = 1] = /^(.*?)(?: \((\d+)\))?$/.exec(this.open.label) ?? [];
      this.switchOrRefuse({ ...this.history.current, label: `${base} (${Number(part) + 1})` });
    }
  }

  private markOf({ transponder, lapTimeMs }: Lap): BestMark | null {
    const beats = (record: BestLap | undefined): boolean =>
      !this.history.stale && record !== undefined && lapTimeMs < record.lapTimeMs;
    if (beats(this.trackRecord)) return 'track';
    if (beats(this.personalBest(transponder))) return 'personal';
    const { fastestMs } = this.open.board;
    return fastestMs !== Infinity && lapTimeMs < fastestMs ? 'session' : null;
  }

  private write(lap: StoredLap, upstream: Hold | undefined): Hold {
    const { open, history } = this;
    const release = upstream?.();
    const receipt = new Receipt();
    // A stored lap is not sent on again, so it is stored only once the outbox has it: a crash in between replays it.
    const isReady = (): boolean => receipt.isSettled || performance.now() - receipt.sentAtMs > OUTBOX_PATIENCE_MS;
    const onStored = (): void => {
      this.counters.stored++;
      release?.();
    };
    try {
      if (open.board.lapCount === 0) history.addFile(open.label);
      if (open.layout !== history.layout) this.writer.append(open.journal, { layout: history.layout });
      open.layout = history.layout;
      this.writer.append(open.journal, lap, { isReady, onStored });
    } catch (error) {
      release?.();
      if (this.counters.lost++ === 0) this.listener.warn(new Problem('session.lost', { cause: asProblem(error) }));
    }
    return () => {
      const releases = [receipt.hold(), upstream?.()];
      return () => releases.forEach((each) => each?.());
    };
  }
}
