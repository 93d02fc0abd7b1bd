import { SerialQueue } from '../base/serial-queue';
import { asProblem, type Problem } from '../base/texts';
import type { Register } from './drivers/register';
import type { Logbook, Session } from './logbook';
import type { Revision } from './sessions/session-files';
import type { StoredLap } from './standings/lap';

/** The laps of so many sessions are remembered. A correction of a name reaches no further back than its club day or meeting. */
const MAX_SESSIONS = 50;
/** It stands for a lap that must be put out again, whatever it says now. */
const OUTDATED = -1;

export type Change =
  | { topic: 'lap-changed'; payload: StoredLap & { struck: boolean } }
  | {
      topic: 'driver-changed';
      payload: { driverId: string; driver: string | null; mergedInto?: string; forgotten?: true };
    }
  | { topic: 'session'; payload: { session: string; previous: string } };

/** How the laps of one session were last put out. Most laps say the same of their driver, so each has only a number. */
class ToldLaps {
  private readonly versions = new Map<string, number>();
  /** By transponder, and then by the lap's number. */
  private readonly laps = new Map<string, number[]>();

  has({ transponder, lapNumber }: StoredLap): boolean {
    return this.laps.get(transponder)?.[lapNumber] !== undefined;
  }

  /** Returns whether the lap was last put out otherwise. */
  note(lap: StoredLap, struck: boolean): boolean {
    const { transponder, lapNumber, session, driver, driverId, driverClass, carNumber, doubt, race } = lap;
    const facts = JSON.stringify([session, driver, driverId, driverClass, carNumber, doubt, race, struck]);
    const version = this.versions.get(facts) ?? this.versions.size;
    this.versions.set(facts, version);
    const ofCar = this.laps.get(transponder) ?? [];
    this.laps.set(transponder, ofCar);
    const before = ofCar[lapNumber];
    ofCar[lapNumber] = version;
    return before !== undefined && before !== version;
  }

  outdate(): void {
    for (const ofCar of this.laps.values()) ofCar.forEach((_, lapNumber) => (ofCar[lapNumber] = OUTDATED));
  }
}

/**
 * Finds what has changed since a lap was put out, so that a flow can keep a copy right. It compares the laps as they stand
 * with how they stood, and so needs to know of no kind of correction. It does nothing until it is switched on.
 */
export class ChangeFeed {
  private readonly told = new Map<string, { session: Session; laps: ToldLaps }>();
  private readonly due = new Set<string>();
  private readonly turns = new SerialQueue();
  private drivers: Map<string, string> | undefined;
  private label = '';

  constructor(
    private readonly logbook: Pick<Logbook, 'currentSession' | 'sessions' | 'eachLap' | 'settled'>,
    private readonly register: Register,
    private readonly listener: { put(change: Change): void; warn(problem: Problem): void },
  ) {}

  get isOn(): boolean {
    return this.drivers !== undefined;
  }

  set isOn(isOn: boolean) {
    if (isOn === this.isOn) return;
    this.told.clear();
    this.drivers = isOn ? new Map() : undefined;
    if (!isOn) return;
    const { label, day } = this.logbook.currentSession();
    this.label = label;
    this.tellOfDrivers();
    for (const session of this.logbook
      .sessions()
      .filter((each) => each.day === day)
      .slice(-MAX_SESSIONS))
      void this.watch(session);
  }

  /** To be awaited before the laps of a session are changed. */
  async watch(session: Session): Promise<void> {
    if (!this.isOn) return;
    if (this.told.has(session.file)) return this.idle();
    const laps = this.lapsOf(session);
    await this.inTurn(() =>
      this.logbook.eachLap(session, ({ lap, struck }) => void (laps.has(lap) || laps.note(lap, struck))),
    );
  }

  /** Resolves when all that has changed so far has been put out. */
  idle(): Promise<void> {
    return this.turns.run(() => undefined);
  }

  lapAdded(session: Session, lap: StoredLap, isStruck: boolean): void {
    if (!this.isOn) return;
    const isWatched = this.told.has(session.file);
    if (!isWatched) void this.watch(session);
    this.lapsOf(session).note(lap, false);
    if (isStruck) this.review(session);
  }

  review(session: Session, { lapId, areRedated }: Revision = {}): void {
    const laps = this.told.get(session.file)?.laps;
    if (!laps && lapId !== undefined && this.isOn) void this.inTurn(() => this.putOut(session, lapId));
    if (!laps) return;
    if (areRedated) void this.turns.run(() => laps.outdate());
    if (this.due.has(session.file) && !areRedated) return;
    this.due.add(session.file);
    void this.inTurn(async () => {
      await this.logbook.settled();
      this.due.delete(session.file);
      await this.logbook.eachLap(session, ({ lap, struck }) => {
        if (laps.note(lap, struck)) this.listener.put({ topic: 'lap-changed', payload: { ...lap, struck } });
      });
    });
  }

  registerChanged(): void {
    this.tellOfDrivers();
    for (const { session } of this.told.values()) this.review(session);
  }

  /** Tells of the session that laps go to, if that is another one now, or has another label. */
  follow(session: Session): void {
    const previous = this.label;
    if (!this.isOn || session.label === previous) return;
    this.label = session.label;
    void this.watch(session);
    this.listener.put({ topic: 'session', payload: { session: session.label, previous } });
  }

  /** A new lap may bear out a doubted one of a session that is long over. */
  private putOut(session: Session, id: string): Promise<unknown> {
    return this.logbook.eachLap(session, ({ lap, struck }) => {
      if (lap.id === id) this.listener.put({ topic: 'lap-changed', payload: { ...lap, struck } });
    });
  }

  private tellOfDrivers(): void {
    const { drivers, register } = this;
    if (!drivers) return;
    for (const { id: driverId } of register.people.records()) {
      const driver = register.nameOf(driverId) ?? null;
      const presentId = register.people.presentId(driverId);
      const fate = driver === null ? { forgotten: true as const } : presentId !== driverId && { mergedInto: presentId };
      const payload = { driverId, driver, ...fate };
      const before = drivers.get(driverId);
      // Once a driver has been merged, further news of them goes by the other's id.
      const now = 'mergedInto' in payload ? 'merged' : JSON.stringify(payload);
      drivers.set(driverId, now);
      if (before !== undefined && before !== now) this.listener.put({ topic: 'driver-changed', payload });
    }
  }

  private lapsOf(session: Session): ToldLaps {
    const laps = this.told.get(session.file)?.laps ?? new ToldLaps();
    // The session that was used last comes last.
    this.told.delete(session.file);
    this.told.set(session.file, { session, laps });
    const [oldest = ''] = this.told.keys();
    if (this.told.size > MAX_SESSIONS) this.told.delete(oldest);
    return laps;
  }

  private async inTurn(job: () => Promise<unknown>): Promise<void> {
    await this.turns.run(job).catch((error: unknown) => this.listener.warn(asProblem(error)));
  }
}
