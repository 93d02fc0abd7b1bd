import * as v from 'valibot';
import { foldName } from '../../contract/names';
import { type Identity, assignmentEntries, entryKey } from './lap';
import { type Bests, type LapRef, MAX_FAST, MAX_PERSONAL_BESTS, bestsSchema, faster } from './record-book';

/** A driver who has done this many laps in a later session without bearing a fast lap out leaves it to a person. */
const LAPS_TO_BEAR_OUT = 3;

/** `correctedIn` is the file of the session, where a correction in the register holds for that session alone. */
export const pastBestSchema = v.object({
  ...assignmentEntries,
  ...bestsSchema.entries,
  correctedIn: v.optional(v.string()),
});
export type PastBest = v.InferOutput<typeof pastBestSchema>;

function keyOf(bests: PastBest): string {
  const { transponder, driverId, driver, class: className, card, period, anonymous, correctedIn } = bests;
  const classKey = className === undefined ? '?' : `=${className ?? ''}`;
  return [transponder, driverId ?? driver, classKey, card, period ?? 0, anonymous, correctedIn].join('\n');
}

/**
 * The best laps of the finished sessions on one layout. They are kept under the assignments that they were stored with,
 * so that a change of the register, or its undoing, needs no session to be read again.
 */
export class PastBests {
  /** The entry that was added to longest ago comes first. `order` is the place of its best lap among all. */
  private readonly table = new Map<string, { bests: PastBest; order: number }>();
  private offers = 0;

  constructor(
    private readonly identify: (bests: PastBest) => Identity,
    saved: PastBest[] = [],
  ) {
    for (const bests of saved) this.offer(bests);
  }

  /** They come in the order in which their best laps were driven, so that the earlier of two equal laps stands. */
  get saved(): PastBest[] {
    return [...this.table.values()].sort((a, b) => a.order - b.order).map(({ bests }) => bests);
  }

  identified(): (Bests & { who: Identity })[] {
    return this.saved.map((bests) => ({
      who: this.identify(bests),
      laps: bests.laps,
      best: bests.best,
      fast: bests.fast,
    }));
  }

  /** Adds a whole later session. */
  addSession(added: PastBest[]): void {
    const inDoubt = this.saved.filter(({ fast }) => fast.length > 0);
    if (inDoubt.length > 0) {
      const settled = added
        .filter(({ laps }) => laps >= LAPS_TO_BEAR_OUT)
        .map((bests) => entryKey(this.identify(bests)));
      for (const bests of inDoubt) if (settled.includes(entryKey(this.identify(bests)))) bests.fast = [];
    }
    for (const bests of added) this.offer(bests);
    if (this.table.size > MAX_PERSONAL_BESTS) this.makeRoom();
  }

  /** Lets a fast lap count, since a later one has borne it out. Returns false if it is not among these. */
  lift(lap: LapRef): boolean {
    const holder = this.saved.find(({ fast }) => fast.some(({ id }) => id === lap.id));
    if (!holder) return false;
    holder.fast = holder.fast.filter(({ id }) => id !== lap.id);
    this.offer({ ...holder, laps: 1, best: lap, fast: [] });
    return true;
  }

  private offer(added: PastBest): void {
    const key = keyOf(added);
    const before = this.table.get(key);
    const best = faster(before?.bests.best, added.best);
    const laps = (before?.bests.laps ?? 0) + added.laps;
    const fast = [...(before?.bests.fast ?? []), ...added.fast].slice(-MAX_FAST);
    const order = before && best === before.bests.best ? before.order : this.offers++;
    this.table.delete(key);
    this.table.set(key, { bests: { ...added, laps, best, fast }, order });
  }

  /** Forgets those who stopped coming longest ago, but never the holder of a class's record. */
  private makeRoom(): void {
    const records = new Map<string, PastBest>();
    for (const bests of this.saved) {
      const className = foldName(this.identify(bests).class ?? '');
      const record = records.get(className)?.best;
      if (faster(record, bests.best) !== record) records.set(className, bests);
    }
    const holders = new Set(records.values());
    for (const [key, { bests }] of this.table) {
      if (this.table.size <= 0.99 * MAX_PERSONAL_BESTS) break;
      if (!holders.has(bests)) this.table.delete(key);
    }
  }
}
