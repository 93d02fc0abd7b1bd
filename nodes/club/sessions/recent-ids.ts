/** One table holds the longest session, and the laps that are loaded from the sessions before it. */
const PER_GENERATION = 2 ** 17;
const SLOTS = 2 * PER_GENERATION;

/** 53 bits, never 0. The chance that a new id matches one of a full table by accident is 3 in 100 billion. */
function fingerprint(id: string): number {
  let high = 0x811c9dc5;
  let low = 0x1b873593;
  for (let i = 0; i < id.length; i++) {
    high = Math.imul(high ^ id.charCodeAt(i), 0x85ebca6b);
    low = Math.imul(low ^ id.charCodeAt(i), 0xc2b2ae35);
    high ^= high >>> 13;
    low ^= low >>> 16;
  }
  return (high >>> 11) * 2 ** 32 + (low >>> 0) || 1;
}

function slotOf(table: Float64Array, print: number): number {
  let slot = print & (SLOTS - 1);
  while (table[slot] !== 0 && table[slot] !== print) slot = (slot + 1) % SLOTS;
  return slot;
}

/** The ids of at least the last 131,072 laps, in a fixed 4 MB. A Set of them would take five times that. */
export class RecentIds {
  private newer = new Float64Array(SLOTS);
  private older = new Float64Array(SLOTS);
  private count = 0;

  has(id: string): boolean {
    const print = fingerprint(id);
    return this.newer[slotOf(this.newer, print)] === print || this.older[slotOf(this.older, print)] === print;
  }

  add(id: string): void {
    if (this.count === PER_GENERATION) {
      const emptied = this.older.fill(0);
      this.older = this.newer;
      this.newer = emptied;
      this.count = 0;
    }
    const print = fingerprint(id);
    const slot = slotOf(this.newer, print);
    if (this.newer[slot] === 0) this.count++;
    this.newer[slot] = print;
  }
}
