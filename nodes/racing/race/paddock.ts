import type { Identity } from '../../club/drivers/roster';
import { Logbook } from '../../club/sessions/logbook';
import type { Session } from '../../club/sessions/session-files';
import type { Driving } from '../../club/standings/lap';
import type { Who } from '../../contract/laps';
import { LapPairer } from '../../timing/laps/pairer';
import { pairFields } from '../../timing/laps/settings';
import type { Track } from '../../track/track';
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
  constructor(private readonly track: Track | undefined) {}

  private get logbook(): Logbook | undefined {
    return this.track?.find(Logbook);
  }

  get shortestLap(): number {
    return this.track?.find(LapPairer)?.bounds.shortest ?? pairFields.minLapTime.fallback;
  }

  get session(): Session | undefined {
    return this.logbook?.store.sessions.current;
  }

  get local(): string {
    return (this.logbook?.store.sessions.clock.local() ?? new Date().toLocaleString('sv')).slice(0, 16);
  }

  /** Up to this moment of the monotonic clock, the link to the decoder is known to have been up. */
  get heardAtMs(): number {
    return this.track ? this.track.neighbours.heardAtMs : performance.now();
  }

  ignores(transponder: string): boolean {
    return this.track?.find(LapPairer)?.ignores(transponder) ?? pairFields.ignore.fallback.includes(transponder);
  }

  identify(transponder: string): Identity {
    return this.logbook?.roster.identify(transponder) ?? NOBODY;
  }

  presentDriverFrom(transponder: string): number {
    const sessions = this.logbook?.store.sessions;
    return (sessions?.isRunning && sessions.open.standings.runnersOf(transponder).at(-1)?.who.from) || 1;
  }

  /** Those who are out, the fastest of the session first. */
  onTheGrid(): string[] {
    const ranked = this.logbook?.store.sessions.open.standings.byTransponder().map(({ who }) => who.transponder) ?? [];
    const heard = this.track?.find(LapPairer)?.survey.heard() ?? [];
    const out = heard.flatMap(([transponder, agoMs]) => (agoMs < ON_THE_GRID_MS ? transponder : [])).reverse();
    return [...new Set([...ranked.filter((transponder) => out.includes(transponder)), ...out])];
  }

  sessionOf(file: string | undefined): Session | undefined {
    return this.session?.file === file
      ? this.session
      : this.logbook?.store.sessions.catalog.all.findLast((each) => each.file === file);
  }

  /** For a race that has only just been run. */
  presentNames(file: string | undefined): Namer {
    const open = this.logbook?.store.sessions.open;
    return this.namer(
      (transponder) =>
        open && open.session.file === file ? open.standings.runnersOf(transponder).map(({ who }) => who) : [],
      true,
    );
  }

  async names(file: string | undefined): Promise<Namer> {
    const session = this.sessionOf(file);
    const sessions = this.logbook?.store.sessions;
    if (!session || !sessions || session === this.session) return this.presentNames(file);
    const { rows } = await sessions.digestOf(session);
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
