import { isBelieved, type Lap } from '../../base/messages';
import { transponderKey } from '../../base/transponders';
import type { Assignment } from '../../contract/drivers';
import type { Figures } from '../../contract/laps';
import { foldName } from '../../contract/names';
import { Statistics } from '../../contract/statistics';
import {
  type Identify,
  type Identity,
  type MarkedLap,
  type SessionAssignment,
  type StoredLap,
  type VoidLap,
  entryKey,
  statedIn,
} from './lap';
import type { Bests } from './record-book';
import { type RecentLap, Runner } from './runner';

const MAX_TRANSPONDERS = 1000;
const MAX_HANDOVERS = 200;
const LATEST_LAPS = 20;
const MAX_RIDERS = 40;
const MAX_VOID_LAPS = 20_000;

/** One driver in one class, over all their transponders. */
export interface DriverStanding {
  key: string;
  /** The one that crossed last comes last. */
  runners: Runner[];
  latest: Runner;
  figures: Figures;
}

const hasLaps = ({ total }: Runner): boolean => total.laps + total.doubted > 0;

/** Of two equal best laps the earlier leads, as it would hold the record. */
function byBestLap(a: Runner, b: Runner): number {
  if (a.total.bestMs !== b.total.bestMs) return a.total.bestMs < b.total.bestMs ? -1 : 1;
  return a.total.laps > 0 ? a.order.best - b.order.best : b.total.doubted - a.total.doubted;
}

/** The standings of one session. They know nothing of files or of routes. */
export class Standings {
  /** Newest first. */
  readonly latest: { runner: Runner; lap: RecentLap; order: number }[] = [];
  /** Where times are runs: those from the latest start pulse that has any. */
  lastGate: { timeUs: number; runs: { runner: Runner; lap: RecentLap }[] } | undefined;
  readonly voidLaps: VoidLap[] = [];
  /** Laps that are struck out count here too. */
  lapCount = 0;
  /** When the first lap was driven. It is NaN until there is one. */
  firstLapMs = NaN;
  /** Each transponder's runners, the present one last. The transponder that crossed last comes last. */
  private readonly transponders = new Map<string, Runner[]>();
  /** Whose each transponder is by the register, as the session last noted it. In a race, the start list goes before that. */
  private readonly holders = new Map<string, SessionAssignment>();
  private keys: Set<string> | undefined;
  private readonly merged = new WeakMap<Runner, { state: string; figures: Figures }>();
  /** The best lap of each class, and under the key null that of all. It is dropped when a class may have changed. */
  private bests: Map<string | null, { bestMs: number; laps: number }> | undefined;

  constructor(private readonly identify: Identify) {}

  runners(): Runner[] {
    return [...this.transponders.values()].flat();
  }

  /** Who has driven with a transponder, the present one last. */
  runnersOf(transponder: string): readonly Runner[] {
    return this.transponders.get(transponder) ?? [];
  }

  holderOf(transponder: string): SessionAssignment | undefined {
    return this.holders.get(transponder);
  }

  /** Whether a transponder has driven, however it is written. */
  hasTransponder(transponder: string): boolean {
    this.keys ??= new Set([...this.transponders.keys()].map(transponderKey));
    return this.keys.has(transponderKey(transponder));
  }

  /** Who drove a transponder's lap of that number. */
  runnerOf(transponder: string, lapNumber: number): Runner | undefined {
    return this.runnersOf(transponder).findLast(({ assignment }) => assignment.from <= lapNumber);
  }

  /** Works out again who each runner is, after a change of the register. No lap has to be read for that. */
  identifyAgain(): void {
    for (const runner of this.runners()) runner.who = this.identify(runner.assignment);
    this.bests = undefined;
  }

  place(lap: Lap): Pick<StoredLap, 'lapNumber' | 'stint'> {
    return this.runnersOf(lap.transponder).at(-1)?.place(lap) ?? { lapNumber: 1, stint: 1 };
  }

  /** The fastest lap of a class, or with none given of all. */
  sessionBest(className?: string | null): { bestMs: number; laps: number } {
    if (!this.bests) {
      this.bests = new Map();
      for (const { who, total } of this.runners()) this.noteBest(who, total.bestMs, total.laps);
    }
    return this.bests.get(className === undefined ? null : foldName(className ?? '')) ?? { bestMs: Infinity, laps: 0 };
  }

  /** Notes who holds a transponder from a lap number on. Release 2 also corrected a runner by naming its first lap again. */
  assign(assignment: SessionAssignment): Runner {
    const isLatest = assignment.from >= (this.holders.get(assignment.transponder)?.from ?? 0);
    if (isLatest) this.holders.set(assignment.transponder, assignment);
    return this.begin(assignment);
  }

  private begin(assignment: SessionAssignment): Runner {
    const who = this.identify(assignment);
    const runners = this.transponders.get(assignment.transponder) ?? [];
    const known = runners.find((runner) => runner.assignment.from === assignment.from);
    if (known) {
      known.assignment = assignment;
      known.who = who;
      this.bests = undefined;
      return known;
    }
    const runner = new Runner(assignment, who, runners.at(-1)?.place().stint);
    this.keys = undefined;
    this.keep(assignment.transponder, [...runners.slice(1 - MAX_HANDOVERS), runner]);
    return runner;
  }

  /** `ageMs` is how long ago the lap was driven. */
  add(entry: MarkedLap, ageMs: number): Runner {
    const { transponder, lapTimeMs } = entry.lap;
    const runner = this.runnerFor(entry);
    this.keep(transponder, this.transponders.get(transponder) ?? [runner]);
    const counted = runner.total.laps;
    const lap = runner.add(entry, this.lapCount++);
    if (runner.total.laps > counted) this.noteBest(runner.who, lapTimeMs, 1);
    if (entry.struck || !isBelieved(lap.doubt)) this.noteVoid(entry.lap);
    this.firstLapMs ||= Date.parse(entry.lap.time ?? '');
    this.noteRun(entry.lap, { runner, lap });
    if (ageMs >= 0) runner.seenAtMs = performance.now() - ageMs;
    if (!entry.struck) this.latest.unshift({ runner, lap, order: runner.order.last });
    if (this.latest.length > LATEST_LAPS) this.latest.pop();
    return runner;
  }

  /** Each transponder's latest driver, fastest first. */
  byTransponder(): Runner[] {
    return [...this.transponders.values()].flatMap((runners) => runners.findLast(hasLaps) ?? []).sort(byBestLap);
  }

  /** Fastest first. */
  byDriver(): DriverStanding[] {
    const groups = new Map<string, Runner[]>();
    for (const runner of this.runners().filter(hasLaps).sort(byBestLap)) {
      const key = entryKey(runner.who);
      groups.set(key, [...(groups.get(key) ?? []), runner]);
    }
    return [...groups].flatMap(([key, runners]) => {
      const latest = runners.sort((a, b) => a.order.last - b.order.last).at(-1);
      return latest ? { key, runners, latest, figures: this.figuresOf(runners, latest) } : [];
    });
  }

  /** What each runner has done on a layout, in the order in which their best laps were driven. */
  bestsOn(layout: number): (Bests & { who: Identity })[] {
    return this.runners()
      .filter((runner) => runner.layout >= layout && hasLaps(runner))
      .sort((a, b) => a.order.onLayout - b.order.onLayout || 0)
      .map(({ who, onLayout }) => ({ who, ...onLayout }));
  }

  /** A lap goes to whoever its race names, and else to the transponder's holder. */
  private runnerFor({ lap, raced }: MarkedLap): Runner {
    const { transponder, lapNumber } = lap;
    const present = this.runnersOf(transponder).at(-1) ?? this.assign({ ...statedIn(lap), from: 1 });
    if (lap.driverClass === undefined) this.followRelease1(present, lap);
    const wanted = raced ?? this.holders.get(transponder) ?? present.assignment;
    if (this.isDrivenBy(present, wanted)) return present;

    // The transponder may have changed hands in mid-race, which the race takes no notice of.
    const runners = this.transponders.get(transponder) ?? [];
    const before = present.recent.length === 0 ? runners.at(-2) : undefined;
    if (!before || !this.isDrivenBy(before, wanted)) return this.begin({ ...wanted, from: lapNumber });
    runners.pop();
    return before;
  }

  /** Two assignments of one card that come to the same entry today do so after any correction too. */
  private isDrivenBy({ assignment, who }: Runner, wanted: Assignment): boolean {
    if (wanted === assignment) return true;
    return wanted.card === assignment.card && entryKey(this.identify(wanted)) === entryKey(who);
  }

  private noteVoid({ transponder, decoderTimeUs: endUs, lapTimeMs }: StoredLap): void {
    if (typeof endUs === 'number') this.voidLaps.push({ transponder, endUs, lapTimeMs });
    if (this.voidLaps.length > MAX_VOID_LAPS) this.voidLaps.splice(0, MAX_VOID_LAPS / 10);
  }

  /** Release 1 noted a corrected name only in the laps that followed. Its laps have no class. */
  private followRelease1(runner: Runner, lap: StoredLap): void {
    const { driver, driverId } = statedIn(lap);
    const { assignment } = runner;
    const isNamed = driver !== null || typeof driverId === 'string';
    if (isNamed && (driver !== assignment.driver || driverId !== assignment.driverId))
      this.assign({ ...assignment, driver, driverId });
  }

  private noteRun({ gateTimeUs: timeUs, decoderTimeUs }: StoredLap, run: { runner: Runner; lap: RecentLap }): void {
    if (typeof timeUs !== 'number') {
      this.lastGate = undefined;
      return;
    }
    const lastUs = this.lastGate?.timeUs ?? -1;
    // A finish before the last pulse means that the decoder's clock has started again.
    if (timeUs > lastUs || (decoderTimeUs ?? Infinity) < lastUs) this.lastGate = { timeUs, runs: [] };
    if (this.lastGate?.timeUs === timeUs && !run.lap.struck && this.lastGate.runs.length < MAX_RIDERS)
      this.lastGate.runs.push(run);
  }

  private figuresOf(runners: Runner[], latest: Runner): Figures {
    if (runners.length === 1) return latest.total.figures;
    const state = runners.map(({ order }) => order.last).join();
    let merged = this.merged.get(latest);
    if (merged?.state !== state)
      merged = { state, figures: Statistics.merge(runners.map(({ total }) => total)).figures };
    this.merged.set(latest, merged);
    return merged.figures;
  }

  private noteBest(who: Identity, lapTimeMs: number, laps: number): void {
    for (const key of [null, foldName(who.class ?? '')]) {
      const before = this.bests?.get(key) ?? { bestMs: Infinity, laps: 0 };
      this.bests?.set(key, { bestMs: Math.min(before.bestMs, lapTimeMs), laps: before.laps + laps });
    }
  }

  /** A full table forgets the tenth seen longest ago, but not the fastest, who may hold a record. */
  private keep(transponder: string, runners: Runner[]): void {
    this.transponders.delete(transponder);
    this.transponders.set(transponder, runners);
    if (this.transponders.size <= MAX_TRANSPONDERS) return;
    const { bestMs } = this.sessionBest();
    const leader = this.runners().find(({ total }) => total.bestMs === bestMs)?.who.transponder;
    for (const oldest of [...this.transponders.keys()].slice(0, MAX_TRANSPONDERS / 10)) {
      if (oldest === leader) continue;
      this.transponders.delete(oldest);
      this.holders.delete(oldest);
    }
  }
}
