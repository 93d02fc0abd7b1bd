import type { Identity } from '../../club/drivers/roster';
import { LOGBOOK, type Logbook, type Session } from '../../club/logbook';
import type { Driving } from '../../club/standings/lap';
import type { Who } from '../../contract/laps';
import { LOOP } from '../../timing/laps/loop';
import { pairFields } from '../../timing/laps/settings';
import { healthOf } from '../../track/health';
import type { Slots } from '../../track/slots';
import type { Car } from './car';

const NOBODY: Identity = { driver: null, class: null, spoken: null };
/** Who has crossed this recently is taken to be on the grid. */
const ON_THE_GRID_MS = 180_000;

export type Namer = (car: Pick<Car, 'transponder' | 'from'>) => Who;

/**
 * What a race asks of the other nodes on its track, with an answer for when they are not there. A race stores no names:
 * it takes them from its session, so that it follows every correction and erasure.
 */
export class Paddock {
  /** `slots` is undefined for a node with no track. */
  constructor(private readonly slots: Slots | undefined) {}

  private get logbook(): Logbook | undefined {
    return this.slots?.get(LOGBOOK);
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

  ignores(transponder: string): boolean {
    return this.slots?.get(LOOP)?.ignores(transponder) ?? pairFields.ignore.fallback.includes(transponder);
  }

  identify(transponder: string): Identity {
    return this.logbook?.drivers.identify(transponder) ?? NOBODY;
  }

  presentDriverFrom(transponder: string): number {
    return this.logbook?.liveStandings().runnersOf(transponder).at(-1)?.who.from ?? 1;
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

  /** For a race that has only just been run. */
  presentNames(file: string | undefined): Namer {
    const standings = this.session?.file === file ? this.logbook?.liveStandings() : undefined;
    return this.namer((transponder) => standings?.runnersOf(transponder).map(({ who }) => who) ?? [], true);
  }

  async names(file: string | undefined): Promise<Namer> {
    const session = this.sessionOf(file);
    const { logbook } = this;
    if (!session || !logbook || session === this.session) return this.presentNames(file);
    const { rows } = await logbook.digestOf(session);
    return this.namer((transponder) => rows.flatMap(({ who }) => (who.transponder === transponder ? who : [])), false);
  }

  private namer(drivingsOf: (transponder: string) => Driving[], isRosterRight: boolean): Namer {
    return ({ transponder, from }) => {
      const [driving] = drivingsOf(transponder)
        .filter((who) => who.from <= from)
        .sort((a, b) => b.from - a.from);
      const { driver, class: className = null } = driving ?? (isRosterRight ? this.identify(transponder) : NOBODY);
      return { transponder, driver, class: className };
    };
  }
}
