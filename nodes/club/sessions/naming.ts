import { RecentMap } from '../../base/recent-map';
import { Problem } from '../../base/texts';
import { transponderKey } from '../../base/transponders';
import { foldName } from '../../contract/names';
import type { Roster } from '../drivers/roster';
import type { Driving } from '../standings/lap';
import type { Runner } from '../standings/runner';
import { isUnnamed } from './history';
import type { OpenSession } from './open-session';
import type { Sessions } from './sessions';

const MAX_CORRECTIONS = 2000;

type Change = (who: Driving) => Driving | undefined;

/** Keeps the names on laps in step with the roster, as far as they are still the roster's to change. */
export class Naming {
  /** Names replaced in the open session since its last lap. They may turn out to have been given on a later day. */
  private corrections = new RecentMap<string, { before: Driving; atMs: number; in: OpenSession }>(MAX_CORRECTIONS);
  /** What the laps without a name were last offered, by transponder. */
  private readonly offered = new RecentMap<string, string>(10_000);

  constructor(
    private readonly sessions: Sessions,
    private readonly roster: Roster,
  ) {}

  /** Who is driving the lap that has just been admitted. */
  driving(transponder: string): Omit<Driving, 'from'> {
    const { open, isRunning } = this.sessions;
    if (this.corrections.size > 0) this.corrections.clear();
    const runner = open.standings.runnersOf(transponder).at(-1);
    if (!runner) return this.listed(transponder);
    const change = isRunning ? this.corrected(runner.who) : this.claimed(runner.who);
    if (change && this.sessions.isWritable) open.assign([change]);
    return runner.who;
  }

  /** To be called when the roster has changed. `cleared` is a transponder whose name or class was taken back. */
  async follow(cleared?: string): Promise<void> {
    const { open, isRunning, history } = this.sessions;
    const changes = open.standings.runners().flatMap((runner) => {
      const { who } = runner;
      if (!isRunning || !this.isPresent(runner)) return this.claimed(who) ?? [];
      const change = this.corrected(
        who,
        cleared !== undefined && transponderKey(cleared) === transponderKey(who.transponder),
      );
      if (change && who.driver !== null && !this.corrections.has(who.transponder))
        this.corrections.set(who.transponder, { before: who, atMs: performance.now(), in: open });
      return change ?? [];
    });
    this.assign(changes);

    const names = new Map<string, Omit<Driving, 'from'>>();
    await history.refresh();
    for (const transponder of history.unnamed) {
      const listed = this.listed(transponder);
      if ((listed.driver === null && listed.class === null) || this.offered.get(transponder) === JSON.stringify(listed))
        continue;
      this.offered.set(transponder, JSON.stringify(listed));
      names.set(transponder, listed);
    }
    if (names.size > 0)
      await this.changeFinished((who) =>
        names.has(who.transponder) ? this.claimed(who, names.get(who.transponder)) : undefined,
      );
  }

  /** Gives a transponder to another driver from its next lap on. Its earlier laps stay whose they were. */
  async handOver(transponder: string, give: () => void): Promise<void> {
    const { open, isRunning, history } = this.sessions;
    const isMeant = (who: Driving): boolean => transponderKey(who.transponder) === transponderKey(transponder);
    const seal: Change = (who) =>
      isMeant(who) && who.driver === null && !who.anonymous ? { ...who, anonymous: true } : undefined;
    const runners = open.standings.runners().filter(({ who }) => isMeant(who));
    const last = runners.at(-1);
    // In this order on disk, a power cut in between leaves no earlier lap with the new name.
    const next = last && isRunning ? [{ ...last.who, anonymous: undefined, from: last.place().lapNumber }] : [];
    this.assign([...runners.flatMap(({ who }) => seal(who) ?? []), ...next]);
    if (
      history.state !== 'exact' ||
      [...history.unnamed].some((each) => isMeant({ transponder: each, from: 0, driver: null }))
    )
      await this.changeFinished(seal);
    give();
    await this.follow(transponder);
  }

  /** Corrects a name in every session. Resolves to how many that were. */
  async rename(from: string, to: string): Promise<number> {
    const listed = this.roster.rename(from, to);
    const sessions = await this.changeEverywhere(from, { driver: to });
    if (sessions + listed === 0) throw new Problem('session.noSuchDriver', { name: from });
    return sessions;
  }

  /** Leaves a driver's laps without a name for good. Resolves to the number of their sessions. */
  anonymise(name: string): Promise<number> {
    this.corrections.clear();
    this.offered.clear();
    return this.changeEverywhere(name, { driver: null, anonymous: true });
  }

  private async changeEverywhere(name: string, changes: Partial<Driving>): Promise<number> {
    const change: Change = (who) =>
      who.driver !== null && foldName(who.driver) === foldName(name) ? { ...who, ...changes } : undefined;
    const inOpen = this.sessions.open.standings.runners().flatMap(({ who }) => change(who) ?? []);
    this.assign(inOpen);
    return Math.min(1, inOpen.length) + (await this.changeFinished(change));
  }

  /** The open session's day turns out to have ended so long ago, so names given since were not meant for it. */
  dayEnded(agoMs: number): void {
    const late = [...this.corrections.values()].filter(
      (each) => each.in === this.sessions.open && performance.now() - each.atMs < agoMs,
    );
    if (this.sessions.isWritable) this.assign(late.map(({ before }) => before));
  }

  private listed(transponder: string): Omit<Driving, 'from'> {
    const { driver, class: className } = this.roster.identify(transponder);
    return { transponder, driver, class: className };
  }

  private isPresent(runner: Runner): boolean {
    return this.sessions.open.standings.runnersOf(runner.who.transponder).at(-1) === runner;
  }

  /** A roster that has merely lost a transponder leaves its laps their name. */
  private corrected(who: Driving, isCleared = false): Driving | undefined {
    const listed = this.listed(who.transponder);
    const isSilent = listed.driver === null && !isCleared;
    const next = {
      ...who,
      driver: isSilent ? who.driver : listed.driver,
      class: listed.class ?? (isSilent ? who.class : null),
    };
    if (next.driver === who.driver && (next.class ?? null) === (who.class ?? null)) return undefined;
    return { ...next, anonymous: next.driver === null ? who.anonymous : undefined };
  }

  /** Laps with no name take the first one given. Those of release 1 take the first class too, as it stored none. */
  private claimed(who: Driving, listed = this.listed(who.transponder)): Driving | undefined {
    if (!isUnnamed(who)) return undefined;
    const takesName = who.driver === null && !who.anonymous && listed.driver !== null;
    if (takesName) return { ...who, driver: listed.driver, class: who.class ?? listed.class };
    return who.class === undefined && listed.class ? { ...who, class: listed.class } : undefined;
  }

  private assign(drivers: Driving[]): void {
    const { open, history } = this.sessions;
    if (drivers.length === 0) return;
    if (history.state !== 'exact') history.outdate('stale');
    open.assign(drivers);
  }

  private async changeFinished(change: Change): Promise<number> {
    const { history, files } = this.sessions;
    let count = 0;
    await history.visit((session, { rows }) => {
      const drivers = rows.flatMap(({ who }) => change(who) ?? []);
      if (drivers.length === 0) return;
      count++;
      history.outdate('rough');
      if (this.sessions.isOpen(session)) this.sessions.open.assign(drivers);
      else files.append(session, { drivers });
    });
    await history.refresh();
    return count;
  }
}
