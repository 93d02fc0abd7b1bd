import { setTimeout as sleep } from 'node:timers/promises';
import type { Announced } from '../base/race-events';
import { LOGBOOK, type Logbook, RACE_SESSIONS, type RaceSession, type Session } from '../club/logbook';
import { whoOf } from '../club/standings/lap';
import type { Assignment } from '../contract/drivers';
import type { Who } from '../contract/laps';
import { LOOP } from '../timing/laps/loop';
import { pairFields } from '../timing/laps/settings';
import { healthOf, type Reception, receptionOf } from '../track/health';
import type { Slots } from '../track/slots';
import type { CarLine } from './race/recording/lines';
import type { Competitor } from './race/counting/scoring';

/** Who has crossed this recently is taken to be on the grid. */
const ON_THE_GRID_MS = 180_000;
const SETTLING_MS = 600;
const POLL_MS = 20;

export type Namer = (car: Pick<Competitor, 'entrant' | 'transponder'>) => Who;

/**
 * What a race asks of the other nodes on its track, with an answer for when they are not there. A race stores no names:
 * it takes them from the register, so that it follows every correction and erasure.
 */
export class Paddock {
  /** `slots` is undefined for a node with no track. */
  constructor(private readonly slots: Slots | undefined) {}

  private get logbook(): Logbook | undefined {
    return this.slots?.get(LOGBOOK);
  }

  /** It is undefined while there is no register. */
  get registerVersion(): number | undefined {
    return this.logbook?.drivers.version;
  }

  get shortestLap(): number {
    return this.slots?.get(LOOP)?.bounds.shortest ?? pairFields.minLapTime.fallback;
  }

  get session(): Session | undefined {
    return this.logbook?.currentSession();
  }

  get local(): string {
    return (this.logbook?.clock.local() ?? new Date().toLocaleString('sv')).slice(0, 16);
  }

  /** Up to this moment of the monotonic clock, the link to the decoder is known to have been up. */
  get heardAtMs(): number {
    return this.slots ? healthOf(this.slots).decoder.heardAtMs : performance.now();
  }

  get reception(): Reception {
    return this.slots ? receptionOf(this.slots) : 'live';
  }

  /** A decoder that has just been reached is ready within a moment, and a race that waits for that is spared a doubt. */
  async receptionSettled(): Promise<void> {
    for (let waitedMs = 0; waitedMs < SETTLING_MS && this.reception !== 'live'; waitedMs += POLL_MS)
      await sleep(POLL_MS);
  }

  ignores(transponder: string): boolean {
    return this.slots?.get(LOOP)?.ignores(transponder) ?? pairFields.ignore.fallback.includes(transponder);
  }

  /** The assignment in force, without the name, since a race's file is never rewritten. */
  assignmentOf(transponder: string, raceClass?: string): Assignment {
    return { ...this.logbook?.drivers.assignmentOf(transponder, raceClass), transponder, driver: undefined };
  }

  isEntered(transponder: string, className: string): boolean {
    const drivers = this.logbook?.drivers;
    return drivers?.isSameClass(drivers.assignmentOf(transponder, className).class ?? null, className) ?? false;
  }

  /** Who an assignment in the running session comes to, with the corrections since. */
  driverIdOf(assignment: Assignment): string | null {
    return this.logbook?.drivers.identify(assignment, this.session?.file).driverId ?? null;
  }

  announced({ transponder, driver, driverId }: Pick<Who, 'transponder' | 'driver' | 'driverId'>): Announced {
    const drivers = this.logbook?.drivers;
    const spoken = driverId ? drivers?.driver(driverId)?.spoken || driver : drivers?.spokenFor(transponder);
    return { transponder, driver, spoken: spoken ?? null };
  }

  /** Names whoever has a transponder at present. */
  announcedNow(transponder: string): Announced {
    const { driver = null, driverId = null } = this.logbook?.drivers.assignmentOf(transponder) ?? {};
    return this.announced({ transponder, driver, driverId });
  }

  raceSession(file: string | undefined): RaceSession | undefined {
    const session = this.sessionOf(file);
    return session && this.slots?.get(RACE_SESSIONS)?.(session);
  }

  /** Those who are out, the fastest of the session first. */
  onTheGrid(): string[] {
    const ranked =
      this.logbook
        ?.liveStandings()
        .byTransponder()
        .map(({ who }) => who.transponder) ?? [];
    const heard = this.slots?.get(LOOP)?.heard() ?? [];
    const out = heard.flatMap(([transponder, agoMs]) => (agoMs < ON_THE_GRID_MS ? transponder : [])).reverse();
    return [...new Set([...ranked.filter((transponder) => out.includes(transponder)), ...out])];
  }

  sessionOf(file: string | undefined): Session | undefined {
    return this.session?.file === file ? this.session : this.logbook?.sessions().findLast((each) => each.file === file);
  }

  presentNames(file: string | undefined): Namer {
    const runners = this.session?.file === file ? this.logbook?.liveStandings().runners() : [];
    return this.namer(file, runners?.map(({ who, assignment }) => ({ who, from: assignment.from })) ?? []);
  }

  async names(file: string | undefined): Promise<Namer> {
    const session = this.sessionOf(file);
    return this.namer(file, (session && (await this.logbook?.driversOf(session))) ?? []);
  }

  private namer(file: string | undefined, inSession: { who: Who; from: number }[]): Namer {
    const whoIs = ({ car, from, who }: CarLine): Who | undefined => {
      if (who) return this.logbook?.drivers.identify(who, file);
      // Release 2 told the driver by the session's laps.
      const earlier = inSession.filter((each) => each.who.transponder === car && each.from <= from);
      return earlier.sort((a, b) => b.from - a.from)[0]?.who;
    };
    return ({ entrant: { traces }, transponder }) => {
      const all = traces.flatMap(({ line }) => whoIs(line) ?? []);
      const who = all.find(({ driver }) => driver !== null) ?? all[0];
      return { driver: null, driverId: null, class: null, carNumber: null, ...(who && whoOf(who)), transponder };
    };
  }
}
