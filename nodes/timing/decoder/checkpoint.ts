import * as v from 'valibot';
import { type HostMoment, hostMomentSchema, thisMoment } from '../../base/host-moment';
import { count, passingSchema } from '../../base/messages';
import { Receipt } from '../../base/receipt';
import { RecentMap } from '../../base/recent-map';
import type { Slip } from '../../base/slip';
import { type Problem, asProblem } from '../../base/texts';
import { SnapshotFile } from '../../storage/snapshot-file';
import type { JournalWriter } from '../../storage/writer';
import type { Fingerprint } from './passing-memory';
import type { Position, Released } from './sequencer';

const TICK_MS = 1000;
/** A passing is confirmed no sooner than this, which leaves room for a node in the flow that takes its time. */
const MIN_AGE_MS = 1000;
/** A later save costs a longer replay, and no lap. Each costs the SD card a sync. */
const SAVE_AFTER_MS = 45_000;
const SAVE_AFTER_PASSINGS = 100;
const CLOSE_WAIT_MS = 2000;
const MAX_UNCONFIRMED = 50_000;
const MAX_STARTS = 1000;
const FINGERPRINTS = 32;

const MAX_READS = 64;

const startSchema = v.object({
  passing: passingSchema,
  epoch: count,
  gaps: count,
  untilUs: v.number(),
  /** A gate's pulse does not take the place of the one before it, since several gates can be on the track. */
  besideOthers: v.optional(v.boolean()),
  /** The numbers and times of the passings inside the lap, which show a joined lap or a parked car. */
  reads: v.optional(v.array(v.tuple([count, count]))),
});
const positionedSchema = v.object({
  position: v.object({
    decoderId: v.nullable(v.string()),
    next: count,
    decoderTimeUs: count,
    hostTimeMs: count,
    epoch: count,
    gaps: count,
  }),
  known: v.array(v.tuple([count, count])),
  starts: v.array(startSchema),
});
/** Until the first passing, all that can be noted is since when the decoder has been listened to. */
const checkpointSchema = v.union([positionedSchema, v.object({ listeningSince: hostMomentSchema })]);

/** The passing with which a lap under way began. */
export type LapStart = v.InferOutput<typeof startSchema>;

interface Unconfirmed {
  position: Position;
  passing: Released['passing'];
  receipt: Receipt;
  maxLapUs?: number;
  besideOthers?: boolean;
  isInLap?: boolean;
}

/**
 * The point from which a restart replays. It passes a passing only when every node that stores its lap has done so, and
 * keeps the passings that laps under way began with, so that pairing goes on exactly as it would have.
 */
export class Checkpoint {
  position: Position | undefined;
  listeningSince: HostMoment | undefined;
  known: Fingerprint[] = [];
  private restoredStarts: LapStart[] = [];
  private readonly starts = new RecentMap<string | null, LapStart>(MAX_STARTS);
  private readonly unconfirmed: Unconfirmed[] = [];
  private readonly file: SnapshotFile<v.InferOutput<typeof checkpointSchema>>;
  private unsaved = 0;
  private savedAtMs = performance.now();
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly writer: JournalWriter,
    path: string,
    private readonly warn: (problem: Problem) => void,
  ) {
    this.file = new SnapshotFile(this.writer, path, 'checkpoint', checkpointSchema);
    const saved = this.file.read(warn);
    if (!saved) return;
    if ('listeningSince' in saved) {
      this.listeningSince = saved.listeningSince;
      return;
    }
    this.position = saved.position;
    this.known = saved.known;
    this.restoredStarts = saved.starts;
    for (const start of saved.starts) this.starts.set(keyOf(start), start);
  }

  /** Call this when a connection is made. A power cut before the first passing then costs no lap either. */
  listen(): void {
    if (this.position || this.listeningSince) return;
    this.listeningSince = thisMoment();
    this.file.saveIfPossible({ listeningSince: this.listeningSince });
  }

  /** At the first passing after a restart, this returns the starts of the laps that may still be under way. */
  takeRestoredStarts({ passing, epoch }: Released): LapStart[] {
    return this.restoredStarts.splice(0).filter((start) => isUnderWay(start, { ...passing, epoch }));
  }

  track({ passing, hostTimeMs, epoch, gaps }: Released): Pick<Slip, 'hold' | 'startsLap' | 'isInLap'> {
    const { decoderId, passingNumber, decoderTimeUs } = passing;
    if (passingNumber === null) this.forget();
    if (passingNumber === null || decoderTimeUs === null) return {};
    const position = { decoderId, next: passingNumber + 1, decoderTimeUs, hostTimeMs, epoch, gaps };
    if (!this.position || (this.position.decoderId !== decoderId && this.unconfirmed.length === 0)) {
      // A restart could not ask this decoder for anything yet.
      this.position = { ...position, next: passingNumber };
      this.known = [];
      this.save();
      this.writer.hurry();
    }
    const entry: Unconfirmed = { position, passing, receipt: new Receipt() };
    this.unconfirmed.push(entry);
    if (this.unconfirmed.length > MAX_UNCONFIRMED) this.confirm(MAX_UNCONFIRMED / 10);
    this.timer ??= setTimeout(() => this.tick(), TICK_MS);
    return {
      hold: entry.receipt.hold,
      startsLap: (maxLapUs, besideOthers) => Object.assign(entry, { maxLapUs, besideOthers }),
      isInLap: () => {
        entry.isInLap = true;
      },
    };
  }

  async close(): Promise<void> {
    clearTimeout(this.timer);
    this.timer = undefined;
    // The stores are closing too, so wait for them. What was on a wire is never released, and will be replayed.
    let timer: NodeJS.Timeout | undefined;
    await new Promise((resolve) => {
      timer = setTimeout(resolve, CLOSE_WAIT_MS);
      void Promise.all(this.unconfirmed.map(({ receipt }) => receipt.settled())).then(resolve);
    });
    clearTimeout(timer);
    this.confirm(this.countWhile((receipt) => receipt.isSettled));
    if (this.unsaved > 0) this.save();
  }

  /** Passings without numbers have made laps, which a replay from any earlier point would make a second time. */
  private forget(): void {
    if (!this.position && !this.listeningSince) return;
    this.position = undefined;
    this.listeningSince = undefined;
    this.unconfirmed.length = 0;
    this.unsaved = 0;
    if (this.writer.hasRoom) this.file.remove();
  }

  private tick(): void {
    const now = performance.now();
    this.confirm(this.countWhile((receipt) => receipt.isSettled && now - receipt.sentAtMs >= MIN_AGE_MS));
    if (this.unsaved >= SAVE_AFTER_PASSINGS || (this.unsaved > 0 && now - this.savedAtMs >= SAVE_AFTER_MS)) this.save();
    this.timer = this.unconfirmed.length + this.unsaved > 0 ? setTimeout(() => this.tick(), TICK_MS) : undefined;
  }

  private countWhile(condition: (receipt: Receipt) => boolean): number {
    const first = this.unconfirmed.findIndex(({ receipt }) => !condition(receipt));
    return first < 0 ? this.unconfirmed.length : first;
  }

  private confirm(howMany: number): void {
    for (const { position, passing, maxLapUs, besideOthers, isInLap } of this.unconfirmed.splice(0, howMany)) {
      const { next, decoderTimeUs, epoch, gaps } = position;
      if (position.decoderId !== this.position?.decoderId || next <= this.position.next) this.known = [];
      this.known.push([next - 1, decoderTimeUs]);
      if (this.known.length > FINGERPRINTS) this.known.shift();
      if (maxLapUs !== undefined)
        this.starts.set(keyOf({ passing: { ...passing }, besideOthers }), {
          besideOthers,
          passing: { ...passing },
          epoch,
          gaps,
          untilUs: decoderTimeUs + maxLapUs,
        });
      const start = isInLap ? this.starts.get(passing.transponder) : undefined;
      if (start) start.reads = [...(start.reads ?? []).slice(1 - MAX_READS), [next - 1, decoderTimeUs]];
      this.position = position;
      this.unsaved++;
    }
  }

  private save(): void {
    const { position, known } = this;
    if (!position) return;
    for (const [transponder, start] of this.starts) if (!isUnderWay(start, position)) this.starts.delete(transponder);
    this.unsaved = 0;
    this.savedAtMs = performance.now();
    try {
      this.file.save({ position, known, starts: [...this.starts.values()] });
    } catch (error) {
      this.warn(asProblem(error));
    }
  }
}

function keyOf({ passing, besideOthers }: Pick<LapStart, 'passing' | 'besideOthers'>): string | null {
  return besideOthers ? `${passing.transponder} ${passing.decoderTimeUs}` : passing.transponder;
}

function isUnderWay(
  start: LapStart,
  now: { decoderId: string | null; decoderTimeUs: number | null; epoch: number },
): boolean {
  return (
    start.passing.decoderId === now.decoderId && start.epoch === now.epoch && (now.decoderTimeUs ?? 0) <= start.untilUs
  );
}
