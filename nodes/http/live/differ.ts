import type { Patch } from '../../contract/live';

type Tables = Map<string, Map<string, string>>;

const joined = (parts: [name: string, json: string][]): string =>
  `{${parts.map(([name, json]) => `${JSON.stringify(name)}:${json}`).join()}}`;

/** Remembers what the pages have been sent, and writes the next state as a `Patch` to it. */
export class Differ {
  private sent: Tables = new Map();
  private whole: string | undefined;

  /** The present state, for a page that has nothing. */
  get everything(): string {
    if (this.whole === undefined) {
      const tables = [...this.sent].map(([name, table]): [string, string] => [name, joined([...table])]);
      this.whole = `{"set":${joined(tables)}}`;
    }
    return this.whole;
  }

  /** Tables that are left out stay as they are. Null if nothing has changed. */
  advance(state: object): string | null {
    const set: [string, string][] = [];
    const drop: NonNullable<Patch['drop']> = {};
    for (const [name, entries] of Object.entries(state) as [string, object][]) {
      const before = this.sent.get(name) ?? new Map<string, string>();
      const table = new Map(Object.entries(entries).map(([key, value]) => [key, JSON.stringify(value ?? null)]));
      const changed = [...table].filter(([key, json]) => before.get(key) !== json);
      const gone = [...before.keys()].filter((key) => !table.has(key));
      if (changed.length > 0) set.push([name, joined(changed)]);
      if (gone.length > 0) drop[name] = gone;
      this.sent.set(name, table);
    }
    const hasDrops = Object.keys(drop).length > 0;
    if (set.length === 0 && !hasDrops) return null;
    this.whole = undefined;
    return `{"set":${joined(set)}${hasDrops ? `,"drop":${JSON.stringify(drop)}` : ''}}`;
  }
}
