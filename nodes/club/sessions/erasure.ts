import { foldName } from '../../contract/names';
import { eraseInJournal } from '../../storage/erasure';
import type { Club } from '../club';
import type { Driving } from '../standings/lap';
import type { Session } from './session-files';

/** Laps that have become anonymous lose whatever name they were first stored under, such as a misspelt one. */
function anonymiser(drivings: Driving[], name: string): (record: object) => void {
  const isErased = (transponder: unknown, lapNumber: number): boolean =>
    drivings
      .filter((who) => who.transponder === transponder && who.from <= lapNumber)
      .sort((a, b) => b.from - a.from)[0]?.anonymous === true;
  return (record: { transponder?: unknown; lapNumber?: number; driver?: unknown; drivers?: Driving[] }) => {
    if (record.lapNumber !== undefined && isErased(record.transponder, record.lapNumber)) record.driver = null;
    for (const who of record.drivers ?? [])
      if (isErased(who.transponder, who.from) || foldName(who.driver ?? '') === foldName(name))
        Object.assign(who, { driver: null, anonymous: true });
  };
}

/**
 * Takes a name out of all that a logbook has stored. The laps stay, under their transponder. Each step leaves whole
 * files, so after a power cut it is simply done again.
 */
export async function eraseDriver(
  { store, roster, naming }: Club,
  name: string,
): Promise<{ sessions: number; isListed: boolean }> {
  const { sessions, writer } = store;
  const isListed = roster.forget(name);
  const count = await naming.anonymise(name);

  const erase = async (session: Session): Promise<void> => {
    const drivings = (await sessions.digestOf(session)).rows.map(({ who }) => who);
    const wasThere = await eraseInJournal(writer, sessions.files.journal(session), name, anonymiser(drivings, name));
    if (wasThere) await sessions.digests.remove(session);
    // A reading that was under way has seen two different files.
    if (wasThere && sessions.isOpen(session)) await sessions.open.revise([]);
  };
  await sessions.history.exclusively(async () => {
    for (const session of [...sessions.catalog.all]) await erase(session);
  });

  sessions.history.outdate('rough');
  await sessions.history.refresh();
  sessions.save('replace');
  return { sessions: count, isListed };
}
