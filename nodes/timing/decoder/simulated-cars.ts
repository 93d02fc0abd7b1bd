import type { DecoderStatus, Passing } from '../../base/messages';
import type { Slip } from '../../base/slip';
import { type DecoderHealth, NO_DECODER } from '../../track/health';
import { SIMULATED_CARS, type StartLine } from '../../track/simulation';

const DECODER_ID = 'simulator';
const TICK_MS = 50;
const STATUS_MS = 5000;
/** A flow that is left running must not fill the disk. */
export const SIMULATED_HOURS = 8;
/** The quickest car takes this many shortest laps for its own, and each further one a little more. */
const PACE = { first: 1.1, step: 0.015, unsteadiness: 0.06 };
/** From the start, the first car reaches the line after this time, and each further one a little later. */
const RUN_MS = { first: 1000, step: 400 };
const READINGS = { noise: 20, temperature: 25, inputVoltage: 12 };

export interface SimulatorListener {
  passing(passing: Passing & { simulated: true }, slip: Slip): void;
  status(status: DecoderStatus): void;
  stopped(): void;
  shortestLapSeconds(): number;
  startLine(): StartLine | undefined;
}

/** Stands in for a decoder, with a few cars that lap within the track's bounds and take part in its races. */
export class SimulatedCars {
  readonly counters = { passings: 0, statuses: 0 };
  /** When each car crosses next, on the monotonic clock. One that stands has no time. */
  private readonly dueMs = new Map<string, number>();
  private readonly epoch = Math.floor(Date.now() / 1000);
  private hasStarted = false;
  private statusDueMs = 0;
  private stopMs = 0;
  private timer: NodeJS.Timeout | undefined;

  constructor(private listener: SimulatorListener) {}

  get health(): DecoderHealth {
    return {
      ...NO_DECODER,
      heardAtMs: this.timer ? performance.now() : -Infinity,
      readings: READINGS,
      counters: { ...this.counters },
    };
  }

  /** Starts, or goes on for the node that a deploy has put in its predecessor's place. */
  attach(listener: SimulatorListener): void {
    this.listener = listener;
    this.stopMs = performance.now() + SIMULATED_HOURS * 3_600_000;
    // By the first tick, the other nodes of the track are running.
    this.timer ??= setInterval(() => this.tick(), TICK_MS);
  }

  close(): Promise<void> {
    clearInterval(this.timer);
    this.timer = undefined;
    return Promise.resolve();
  }

  private tick(): void {
    const nowMs = performance.now();
    if (nowMs > this.stopMs) return void this.close().then(() => this.listener.stopped());
    if (!this.hasStarted) this.startALapAhead(nowMs);
    this.follow(this.listener.startLine(), nowMs);
    const due = [...this.dueMs].filter(([, atMs]) => atMs <= nowMs).sort((a, b) => a[1] - b[1]);
    for (const [transponder, atMs] of due) {
      this.cross(transponder, atMs);
      this.dueMs.set(transponder, Math.max(nowMs, atMs + this.lapMsOf(transponder)));
    }
    if (nowMs < this.statusDueMs) return;
    this.statusDueMs = nowMs + STATUS_MS;
    this.counters.statuses++;
    this.listener.status({ ...READINGS, gps: null, satellites: null, decoderId: DECODER_ID });
  }

  /** The first laps end within seconds, so that nobody waits to see one. */
  private startALapAhead(nowMs: number): void {
    this.hasStarted = true;
    this.setOff(
      SIMULATED_CARS.map(({ transponder }) => transponder),
      nowMs,
    );
    const begun = [...this.dueMs].map(([transponder, atMs]) => ({
      transponder,
      atMs: atMs - this.lapMsOf(transponder),
    }));
    for (const { transponder, atMs } of begun.sort((a, b) => a.atMs - b.atMs))
      this.cross(transponder, Math.min(atMs, nowMs));
  }

  private follow(line: StartLine | undefined, nowMs: number): void {
    if (line?.isHeld) return this.dueMs.clear();
    if (line?.gate !== undefined) {
      this.dueMs.clear();
      this.cross(line.gate, nowMs);
    }
    const all = SIMULATED_CARS.map(({ transponder }) => transponder);
    const wanted = line?.drivers.length ? line.drivers.filter((each) => all.includes(each)) : all;
    for (const transponder of all) if (!wanted.includes(transponder)) this.dueMs.delete(transponder);
    this.setOff(
      wanted.filter((each) => !this.dueMs.has(each)),
      nowMs,
    );
  }

  private setOff(transponders: string[], nowMs: number): void {
    for (const [slot, transponder] of transponders.entries())
      this.dueMs.set(transponder, nowMs + RUN_MS.first + slot * RUN_MS.step);
  }

  private lapMsOf(transponder: string): number {
    const index = SIMULATED_CARS.findIndex((car) => car.transponder === transponder);
    const pace = PACE.first + index * PACE.step + Math.random() * PACE.unsteadiness;
    return Math.max(1, this.listener.shortestLapSeconds()) * 1000 * pace;
  }

  private cross(transponder: string, atMs: number): void {
    const passing = {
      transponder,
      transponderNumber: Number(transponder) || null,
      passingNumber: ++this.counters.passings,
      decoderId: DECODER_ID,
      decoderTimeUs: Math.round(performance.timeOrigin + atMs) * 1000,
      time: new Date(Date.now() - (performance.now() - atMs)).toISOString(),
      strength: 150,
      hits: 40,
      flags: null,
      voltage: null,
      temperature: null,
      recovered: false,
      simulated: true as const,
    };
    this.listener.passing(passing, { epoch: this.epoch, gaps: 0 });
  }
}
