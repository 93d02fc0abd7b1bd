import { JournalWriter } from '../disk/writer';
import type { BestMark, Lap } from '../shared/messages';
import { Receipt } from '../shared/receipt';
import { RecentMap } from '../shared/recent-map';
import { Problem, type Text, asProblem } from '../shared/texts';
import type { Hold } from '../shared/trail';
import { RecentIds } from './recent-ids';
import { type BestLap, Records, faster } from './records';
import type { StoredLap } from './session-files';
import { Sessions } from './sessions';

const MAX_LAP_CHARS = 16_384;
const OUTBOX_PATIENCE_MS = 5000;
const MAX_UNSENT = 50_000;

type Numbering = Pick<StoredLap, 'session' | 'driver' | 'lapNumber' | 'stint' | 'best'>;

export interface StoreListener {
  changed(): void;
  warn(problem: Text): void;
}

/** Numbers, marks and stores laps. Nothing here waits for a write. */
export class LapStore {
  readonly counters = { stored: 0, duplicates: 0, lost: 0, damagedLines: 0 };
  readonly writer: JournalWriter;
  readonly sessions: Sessions;
  private readonly ids = new RecentIds();
  /** Stored laps that the outbox may never have got. They are sent on again when the decoder replays them. */
  private readonly unsent = new RecentMap<string, Numbering>(MAX_UNSENT);

  constructor(
    folder: string,
    private readonly listener: StoreListener,
  ) {
    this.writer = new JournalWriter(() => listener.changed());
    this.sessions = new Sessions(folder, this.writer, {
      changed: () => listener.changed(),
      warn: (problem) => listener.warn(problem),
      found: ({ lap: { id, session, driver, lapNumber, stint, best }, unsent }) => {
        if (unsent && !this.ids.has(id)) this.unsent.set(id, { session, driver, lapNumber, stint, best });
        this.ids.add(id);
      },
      damaged: (lines) => (this.counters.damagedLines = lines),
    });
  }

  get trackRecord(): BestLap | undefined {
    const { history, latest } = this.sessions;
    return faster(history.records.track, latest.records.track);
  }

  personalBest(transponder: string): BestLap | undefined {
    const { history, latest } = this.sessions;
    return faster(history.records.of(transponder), latest.records.of(transponder));
  }

  /** Fastest first. */
  personalBests(): BestLap[] {
    const { history, latest } = this.sessions;
    return new Records([...history.records.all(), ...latest.records.all()])
      .all()
      .sort((a, b) => a.lapTimeMs - b.lapTimeMs);
  }

  /** Null for a lap that it has already. The `hold` is for whoever else must keep the lap. */
  add(incoming: Lap, driver: string | null, upstream?: Hold): { lap: StoredLap; hold: Hold } | null {
    const { label, board, records } = this.sessions.withRoom();
    if (this.ids.has(incoming.id)) {
      this.counters.duplicates++;
      const numbering = this.unsent.get(incoming.id);
      this.unsent.delete(incoming.id);
      return numbering && upstream ? { lap: { ...incoming, ...numbering }, hold: upstream } : null;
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
    this.sessions.noteActivity();
    return { lap, hold };
  }

  /** Strikes a lap out or puts it back. With no number, the transponder's last one that would change. */
  async setStruck(
    struck: boolean,
    transponder: string,
    lapNumber?: number,
    label = this.sessions.current.label,
  ): Promise<StoredLap> {
    const { files, history, latest } = this.sessions;
    let lap: StoredLap | undefined;
    for (const entry of files.entries(label)) {
      const isMeant = lapNumber === undefined ? entry.struck !== struck : entry.lap.lapNumber === lapNumber;
      if (isMeant && entry.lap.transponder.toUpperCase() === transponder.toUpperCase()) lap = entry.lap;
    }
    if (!lap) throw new Problem('session.noSuchLap', { transponder, label });

    const isOpen = label === latest.label;
    if (!isOpen || history.records.of(lap.transponder)?.id === lap.id) history.markStale();
    this.writer.append(files.journal(label), { lap: lap.id, struck });
    if (isOpen) this.sessions.reload();
    await history.refresh();
    this.listener.changed();
    return lap;
  }

  resetRecords(): void {
    this.sessions.history.resetRecords();
    this.sessions.latest.records = new Records();
    this.listener.changed();
  }

  reopen(): void {
    this.writer.reopen();
    this.sessions.history.reopen();
  }

  async close(): Promise<void> {
    await Promise.all([this.sessions.history.close(), this.writer.close()]);
  }

  private markOf({ transponder, lapTimeMs }: Lap): BestMark | null {
    const { history, latest } = this.sessions;
    const beats = (record: BestLap | undefined): boolean =>
      !history.stale && record !== undefined && lapTimeMs < record.lapTimeMs;
    if (beats(this.trackRecord)) return 'track';
    if (beats(this.personalBest(transponder))) return 'personal';
    const { fastestMs } = latest.board;
    return fastestMs !== Infinity && lapTimeMs < fastestMs ? 'session' : null;
  }

  private write(lap: StoredLap, upstream: Hold | undefined): Hold {
    const { history, latest: session } = this.sessions;
    const release = upstream?.();
    const receipt = new Receipt();
    // A stored lap is not sent on again, so it is stored only once the outbox has it: a crash in between replays it.
    const isReady = (): boolean => receipt.isSettled || performance.now() - receipt.sentAtMs > OUTBOX_PATIENCE_MS;
    const preface = (): object | undefined => (receipt.isSettled ? undefined : { unsent: lap.id });
    const onStored = (): void => {
      this.counters.stored++;
      release?.();
    };
    try {
      if (session.board.lapCount === 0) history.addFile(session.label);
      if (session.layout !== history.layout) this.writer.append(session.journal, { layout: history.layout });
      session.layout = history.layout;
      this.writer.append(session.journal, lap, { isReady, preface, onStored });
    } catch (error) {
      // Not released, so the decoder replays it after a restart.
      if (this.counters.lost++ === 0) this.listener.warn(new Problem('session.lost', { cause: asProblem(error) }));
    }
    return () => {
      const releases = [receipt.hold(), upstream?.()];
      return () => releases.forEach((each) => each?.());
    };
  }
}
