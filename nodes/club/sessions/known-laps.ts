import type { Lap } from '../../base/messages';
import { RecentMap } from '../../base/recent-map';
import { type Problem, asProblem } from '../../base/texts';
import type { StoredLap } from '../standings/lap';
import { RecentIds } from './recent-ids';
import type { Reading } from './session-files';
import type { Sessions } from './sessions';

/** A replay can reach back into earlier sessions: the Pi was switched off last week, seconds after a lap. */
const AT_START = 2000;
/** The decoder's checkpoint can lag by this many laps, so no replay reaches further back. */
const AT_MOST = 60_000;

export type Numbering = Partial<StoredLap> & Pick<StoredLap, 'session' | 'driver' | 'lapNumber' | 'stint' | 'best'>;

const startKey = ({ decoderId, transponder, decoderTimeUs }: Lap, byMs: number): string =>
  `${decoderId} ${transponder} ${Math.floor((decoderTimeUs ?? 0) / 1000) + byMs}`;

/** Tells the laps that are stored already. */
export class KnownLaps {
  private readonly ids = new RecentIds();
  /** Stored laps that the outbox may never have got. They are sent on again when the decoder replays them. */
  private readonly unsent = new RecentMap<string, Numbering>(AT_MOST);
  private readonly joinedUntilUs = new RecentMap<string, number>(AT_START);
  private readonly readFiles = new Set<string>();
  private earlierCount = 0;
  private oldestUs = Infinity;

  add(lap: Lap): void {
    this.ids.add(lap.id);
    const mayBeSeveral = lap.doubt === 'joined' || lap.afterGap === true;
    if (mayBeSeveral && lap.decoderTimeUs) this.joinedUntilUs.set(startKey(lap, -lap.lapTimeMs), lap.decoderTimeUs);
  }

  /**
   * Whether it is part of a stored lap that may be several. A replay finds those once the shortest lap has been lowered,
   * or if the decoder now sends passings that were given up before.
   */
  covers(lap: Lap): boolean {
    const untilUs = [-1, 0, 1].map((byMs) => this.joinedUntilUs.get(startKey(lap, byMs - lap.lapTimeMs))).find(Boolean);
    if (untilUs === undefined || (lap.decoderTimeUs ?? Infinity) >= untilUs) return false;
    this.joinedUntilUs.set(startKey(lap, 0), untilUs);
    return true;
  }

  found({ lap, unsent }: Reading & { kind: 'lap' }): void {
    const { id, time, session, driver, driverId, driverClass, carNumber, lapNumber, stint, best, classBest, doubt } =
      lap;
    if (unsent && !this.ids.has(id))
      this.unsent.set(id, {
        time,
        session,
        driver,
        driverId,
        driverClass,
        carNumber,
        lapNumber,
        stint,
        best,
        classBest,
        doubt,
      });
    this.add(lap);
    this.oldestUs = Math.min(this.oldestUs, lap.decoderTimeUs ?? Infinity);
  }

  has(id: string): boolean {
    return this.ids.has(id);
  }

  /** Returns how an unsent lap was numbered. Each lap is given out once only. */
  takeUnsent(id: string): Numbering | undefined {
    const numbering = this.unsent.get(id);
    this.unsent.delete(id);
    return numbering;
  }

  /** Reads the latest sessions; and further back, if a replay has brought a lap from before them. */
  readEarlier({ catalog, files, open }: Sessions, warn: (problem: Problem) => void, replayedUs?: number): void {
    const isEnough = (): boolean =>
      replayedUs === undefined
        ? this.earlierCount >= AT_START
        : this.earlierCount >= AT_MOST || this.oldestUs <= replayedUs;
    this.readFiles.add(open.session.file);
    for (let index = catalog.all.length - 1; !isEnough() && index >= 0; index--) {
      const session = catalog.all[index];
      if (!session || this.readFiles.has(session.file)) continue;
      this.readFiles.add(session.file);
      try {
        for (const reading of files.read(session)) {
          if (reading.kind !== 'lap') continue;
          this.found(reading);
          this.earlierCount++;
        }
      } catch (error) {
        warn(asProblem(error));
      }
    }
  }
}
