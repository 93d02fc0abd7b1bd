import { setTimeout as sleep } from 'node:timers/promises';
import type { Text } from '../base/texts';
import { LOGBOOK, type Logbook, RACE_SESSIONS, type RaceSession, type Session } from '../club/logbook';
import { LOOP } from '../timing/laps/loop';
import { pairFields } from '../timing/laps/settings';
import { healthOf, type Reception, receptionOf } from '../track/health';
import type { Slots } from '../track/slots';
import { Names } from './names';

/** Who has crossed this recently is taken to be on the grid. */
const ON_THE_GRID_MS = 180_000;
const SETTLING_MS = 600;
const POLL_MS = 20;

/** What racing asks of the other nodes on its track, with an answer for when they are not there. */
export class Trackside {
  /** They are undefined for a node with no track. A deploy may bring others. */
  slots: Slots | undefined;
  readonly names = new Names(() => this.logbook);

  get logbook(): Logbook | undefined {
    return this.slots?.get(LOGBOOK);
  }

  get shortestLap(): number {
    return this.slots?.get(LOOP)?.bounds.shortest ?? pairFields.minLapTime.fallback;
  }

  /** The file of the running session. */
  get sessionFile(): string | undefined {
    return this.logbook?.currentSession().file;
  }

  /** Up to this moment of the monotonic clock, the link to the decoder is known to have been up. */
  get heardAtMs(): number {
    return this.slots ? healthOf(this.slots).decoder.heardAtMs : performance.now();
  }

  get reception(): Reception {
    return this.slots ? receptionOf(this.slots) : 'live';
  }

  /** What is wrong with the wires of amb-race. */
  get miswiring(): Text | undefined {
    return this.slots && healthOf(this.slots).miswired.find(({ node }) => node === 'amb-race')?.cause;
  }

  /** A decoder that has just been reached is ready within a moment, and a race that waits for that is spared a doubt. */
  async receptionSettled(): Promise<void> {
    for (let waitedMs = 0; waitedMs < SETTLING_MS && this.reception !== 'live'; waitedMs += POLL_MS)
      await sleep(POLL_MS);
  }

  /** The time on the club's clock. */
  nowMs(): number {
    return this.logbook?.clock.now() ?? Date.now();
  }

  /** The time at the track, such as `2026-06-06 19:35`. */
  local(atMs = this.nowMs()): string {
    return (this.logbook?.clock.local(atMs) ?? new Date(atMs).toLocaleString('sv')).slice(0, 16);
  }

  ignores(transponder: string): boolean {
    return this.slots?.get(LOOP)?.ignores(transponder) ?? pairFields.ignore.fallback.includes(transponder);
  }

  /** The transponders that have crossed within a time, the one that did so longest ago first. */
  heardWithin(spanMs: number): string[] {
    const heard = this.slots?.get(LOOP)?.heard() ?? [];
    return heard.flatMap(([transponder, agoMs]) => (agoMs < spanMs ? transponder : [])).reverse();
  }

  heardOnTheGrid(): string[] {
    return this.heardWithin(ON_THE_GRID_MS);
  }

  /** Those who are out, the fastest of the session first. */
  outByPace(): string[] {
    const runners = this.logbook?.liveStandings().byTransponder() ?? [];
    const ranked = runners.map(({ who }) => who.transponder);
    const out = this.heardOnTheGrid();
    return [...new Set([...ranked.filter((transponder) => out.includes(transponder)), ...out])];
  }

  session(file: string | undefined): Session | undefined {
    const { logbook } = this;
    const current = logbook?.currentSession();
    return current?.file === file ? current : logbook?.sessions().findLast((each) => each.file === file);
  }

  raceSession(file: string): RaceSession | undefined {
    const session = this.session(file);
    return session && this.slots?.get(RACE_SESSIONS)?.(session);
  }
}
