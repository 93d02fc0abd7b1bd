import type { Marks } from '../standings/judge';
import { type Identity, driverKey, entryKey, whoOf } from '../standings/lap';
import { type BestLap, type RecordBook, faster, together } from '../standings/record-book';
import type { Sessions } from './sessions';

/** The records of the present layout, over the finished sessions and the open one. */
export class Records {
  constructor(private readonly sessions: Sessions) {}

  private get books(): [earlier: RecordBook, open: RecordBook] {
    const { history, open } = this.sessions;
    return [history.records, open.records(history.layout)];
  }

  get track(): BestLap | undefined {
    const [earlier, open] = this.books;
    return together(earlier.track, open.track).best;
  }

  personal(who: Identity): BestLap | undefined {
    const [earlier, open] = this.books;
    return together(earlier.ofDriver(entryKey(who)), open.ofDriver(entryKey(who))).best;
  }

  /** The record of each class that has a name, fastest first. */
  classes(): BestLap[] {
    const [earlier, open] = this.books;
    const all = [...earlier.classRecords(), ...open.classRecords()].filter((lap) => lap.class !== null);
    const records = all.flatMap((lap) => together(earlier.ofClass(lap.class), open.ofClass(lap.class)).best ?? []);
    return [...new Set(records)].sort((a, b) => a.lapTimeMs - b.lapTimeMs);
  }

  /** The best lap of each driver in each class with each transponder, fastest first. */
  all(): (BestLap & { driverKey: string })[] {
    const { history, open } = this.sessions;
    const bests = new Map<string, BestLap & { driverKey: string }>();
    for (const { who, best } of [...history.past.identified(), ...open.standings.bestsOn(history.layout)]) {
      const key = `${who.transponder}\n${entryKey(who)}`;
      if (!best || faster(bests.get(key), best) !== best) continue;
      // The later lap moves to the end, so that of two drivers' equal laps the earlier leads.
      bests.delete(key);
      bests.set(key, { ...whoOf(who), ...best, driverKey: driverKey(who) });
    }
    return [...bests.values()].sort((a, b) => a.lapTimeMs - b.lapTimeMs);
  }

  marksFor(who: Identity): Marks {
    const [earlier, open] = this.books;
    const key = entryKey(who);
    const className = who.class;
    const { standings, session } = this.sessions.open;
    const before = earlier.ofDriver(key);
    const today = open.ofDriver(key);
    return {
      session: session.label,
      track: together(earlier.track, open.track),
      class: together(earlier.ofClass(className), open.ofClass(className)),
      personal: together(before, today),
      fast: [...(before?.fast ?? []), ...(today?.fast ?? [])],
      sessionBest: standings.sessionBest(),
      classSessionBest: standings.sessionBest(className),
    };
  }
}
