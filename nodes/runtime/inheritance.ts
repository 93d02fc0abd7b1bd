import { Problem } from '../base/texts';

/** Logic that outlives its node: after a deploy the successor goes on with it, laps in memory and all. */
export interface Lasting {
  /** Makes everything safe, and stops. A successor may take it up again at any moment, even before this resolves. */
  close?(): Promise<void>;
  /** Logic that is broken cannot work any more, so a successor starts afresh. */
  readonly isBroken?: boolean;
}

export interface Claim<T extends object> {
  /** A folder, or a node's id. It has one owner at a time. */
  key: string;
  kind: abstract new (...parameters: never[]) => T;
  make(): T;
}

interface Bequest {
  value: Lasting;
  state: 'owned' | 'parked' | 'closing';
}

/** Passes logic on from a node to its successor. */
export class Inheritance {
  private readonly entries = new Map<string, Bequest>();

  take<T extends object>(claim: Claim<T>): T {
    const { key, kind } = claim;
    const left = this.entries.get(key);
    // Two nodes with one folder would overwrite each other's state.
    if (left?.state === 'owned') throw new Problem('disk.folderTaken', { path: key });
    const usable = !left?.value.isBroken && left?.value instanceof kind ? left.value : undefined;
    if (!usable && left?.state === 'parked') this.close(key).catch(() => undefined);
    const value = usable ?? claim.make();
    this.entries.set(key, { value, state: 'owned' });
    return value;
  }

  /** Leaves the logic running until a successor takes it, or `closeParked` finds that none came. */
  park(key: string): void {
    const entry = this.entries.get(key);
    if (entry) entry.state = 'parked';
  }

  async close(key: string): Promise<void> {
    const entry = this.entries.get(key);
    if (!entry) return;
    entry.state = 'closing';
    try {
      await entry.value.close?.();
    } finally {
      if (this.entries.get(key) === entry) this.entries.delete(key);
    }
  }

  async closeParked(): Promise<void> {
    const parked = [...this.entries].filter(([, { state }]) => state === 'parked');
    await Promise.allSettled(parked.map(([key]) => this.close(key)));
  }
}
