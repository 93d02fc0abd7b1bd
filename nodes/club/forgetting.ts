import { statfs } from 'node:fs/promises';
import { mentions } from '../base/names';
import { forEachSlowly } from '../base/slowly';
import { Problem, asProblem } from '../base/texts';
import { type Traces, holdsTraces, rewriteWithout } from '../storage/erasure';
import { sizeOf } from '../storage/journal';
import type { Club } from './club';
import { beginErasure, finishErasure, recordsCalled, tracesOf } from './drivers/erasure';
import { storedIdOf } from './drivers/register';
import type { Session } from './sessions/session-files';
import { statedIn } from './standings/lap';

/** Laps must still find room while a file is being rewritten. */
const SPARE_BYTES = 64 * 1024;
const MAX_MISNAMED_LAPS = 200_000;

/** Where the name still stands, because that is not the timer's to change. */
export interface Unreached {
  inDialog: boolean;
  inFile: boolean;
  inSessionLabel: boolean;
}

/**
 * Removes one driver from all that a track has stored. The laps stay, under their transponder. Each step leaves whole
 * files, so after a power cut it is simply done again.
 */
export class Forgetting {
  constructor(
    private readonly club: Club,
    private readonly eraseElsewhere: (traces: Traces) => Promise<void>,
  ) {}

  async forget(name: string): Promise<Unreached> {
    const { register, store } = this.club;
    const { history, catalog } = store.sessions;
    const records = recordsCalled(register, name);
    const { misnamedLapIds, slipsOfThePen } = await this.findMisnamed(records.map(({ id }) => id));
    const erased = [...records, ...slipsOfThePen.flatMap((each) => recordsCalled(register, each))];
    const traces = tracesOf(register, erased, misnamedLapIds);
    const affected = await this.sessionsWith(traces);
    await this.checkRoom(affected);

    const lists = beginErasure(register, erased);
    await this.club.saved();
    try {
      // A lap may have begun a session since they were looked through.
      const { session } = store.sessions.open;
      const sessions = catalog.has(session) && !affected.includes(session) ? [...affected, session] : affected;
      await history.exclusively(() => this.rewrite(sessions, traces));
      history.outdate('rough');
      await history.refresh();
      await store.sessions.replaceSummary();
      await this.eraseElsewhere(traces);
      await finishErasure(register, erased);
    } catch (error) {
      throw new Problem('forget.unfinished', { cause: asProblem(error) });
    }
    const inSessionLabel = catalog.all.some(({ label }) => traces.words.some((word) => mentions(label, word)));
    return { ...lists, inSessionLabel };
  }

  /**
   * Finds the driver's laps that were stored under another name and corrected later. A name of those that nobody else has
   * driven under, and that no transponder has, was only a slip of the pen for this driver's.
   */
  private async findMisnamed(driverIds: string[]): Promise<{ misnamedLapIds: Set<string>; slipsOfThePen: string[] }> {
    const { club } = this;
    const { register } = club;
    const misnamedLapIds = new Set<string>();
    const otherNames = new Map<string, string>();
    const inUse = new Set<string | null>();
    const isTheirs = (id: string | null): boolean => driverIds.some((own) => register.isSameDriver(own, id));

    for (const session of [...club.sessions()]) {
      const { rows } = await club.store.sessions.digestOf(session);
      const drivers = rows.map(({ who }) => ({ ...who, correctedId: register.correct(who, session.file).driverId }));
      for (const { correctedId } of drivers) inUse.add(correctedId && register.people.presentId(correctedId));
      if (!drivers.some(({ correctedId }) => isTheirs(correctedId))) continue;
      await forEachSlowly(club.store.sessions.files.read(session), (reading) => {
        if (reading.kind !== 'lap' || reading.lap.driver === null) return;
        const { id, transponder, lapNumber, driver } = reading.lap;
        const earlier = drivers.filter((each) => each.transponder === transponder && each.from <= lapNumber);
        const [drove] = earlier.sort((a, b) => b.from - a.from);
        const storedId = storedIdOf(statedIn(reading.lap));
        if (storedId === null || isTheirs(storedId) || !isTheirs(drove?.correctedId ?? null)) return;
        if (misnamedLapIds.size < MAX_MISNAMED_LAPS) misnamedLapIds.add(id);
        // A lap that a race has given to this driver was stored under the right name of its transponder's holder.
        if (reading.raced && reading.raced.driverId !== storedId) return;
        otherNames.set(register.people.presentId(storedId), register.nameOf(storedId) ?? driver);
      });
    }
    const isSlip = (id: string, name: string): boolean => {
      const namesake = register.people.named(name);
      return !inUse.has(id) && !register.isOnAnyCard(id) && (!namesake || namesake.id === id);
    };
    // A slip may itself have been typed over an earlier one.
    const mistakenFor = (id: string): string[] => register.people.record(id)?.mistakenFor ?? [];
    const mistakenIds = new Set(driverIds.flatMap(mistakenFor));
    for (const id of mistakenIds) {
      const person = register.person(id);
      if (!person || isTheirs(id) || !isSlip(person.id, person.name)) continue;
      otherNames.set(person.id, person.name);
      for (const earlierId of mistakenFor(id)) mistakenIds.add(earlierId);
    }
    const slipsOfThePen = [...otherNames].filter(([id, name]) => isSlip(id, name)).map(([, name]) => name);
    return { misnamedLapIds, slipsOfThePen };
  }

  private async sessionsWith(traces: Traces): Promise<Session[]> {
    const { sessions, writer } = this.club.store;
    const affected: Session[] = [];
    for (const session of [...sessions.catalog.all]) {
      if (await holdsTraces(writer, sessions.files.journal(session), traces)) affected.push(session);
    }
    return affected;
  }

  /** Throws, before anything is changed, if the largest file cannot be written a second time. */
  private async checkRoom(sessions: Session[]): Promise<void> {
    const { files } = this.club.store.sessions;
    const neededBytes = SPARE_BYTES + Math.max(0, ...sessions.map((session) => sizeOf(files.journal(session).path)));
    const disk = await statfs(this.club.folder).catch(() => undefined);
    if (disk && disk.bavail * disk.bsize < neededBytes)
      throw new Problem('forget.noRoom', { megabytes: Math.ceil(neededBytes / 1e6) });
  }

  private async rewrite(affected: Session[], traces: Traces): Promise<void> {
    const { sessions, writer } = this.club.store;
    // In an older file the name is all that says whose a lap is, so its id takes its place.
    const keepId = (record: Record<string, unknown>): void => {
      record.driverId ??= storedIdOf({ driver: String(record.driver) });
    };
    for (const session of affected) {
      // The digest goes first, or a power cut could leave it behind a file that no longer shows the name.
      await sessions.digests.remove(session);
      await rewriteWithout(writer, sessions.files.journal(session), traces, keepId);
      await sessions.digests.remove(session);
      // The open session still has the name in memory, and would write it into its digest.
      if (sessions.isOpen(session)) await sessions.open.revise([]);
    }
  }
}
