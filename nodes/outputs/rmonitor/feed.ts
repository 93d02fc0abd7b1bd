import { foldName } from '../../contract/names';
import { clockOf, dateOf, plainText, record, timeOf } from './fields';
import type { Competitor, Run } from './run';

const ENDED = 95;
const NO_COUNT = 9999;
const MAX_CLASSES = 99;
const MAX_COMPETITORS = 500;
/** After a long resend, only the latest crossings of each car are told. */
const MAX_CROSSINGS = 100;

/** Turns one state of a run after another into the lines that say what has changed. */
export class Feed {
  private run: Run | undefined;
  private number = 0;
  private readonly keys = new Map<string, { key: string; crossings: number }>();
  private readonly classes = new Map<string, { number: number; name: string }>();
  /** What the clients have, by what each line is about, in the order in which a new client gets them. */
  private lines = new Map<string, string>();

  constructor(private readonly isAscii: boolean) {}

  /** The lines that bring a new client up to date. */
  get refresh(): string {
    return [...this.lines.values(), this.heartbeat].join('');
  }

  get heartbeat(): string {
    const { lapsToGo = null, secondsToGo = 0, local = '', seconds = 0, flag = '      ' } = this.run ?? {};
    return record(
      'F',
      lapsToGo ?? (flag.trim() ? NO_COUNT : 0),
      clockOf(secondsToGo),
      local.slice(11),
      clockOf(seconds),
      flag,
    );
  }

  advance(run: Run): string {
    const competitors = run.competitors.slice(0, MAX_COMPETITORS);
    const ids = new Set(competitors.map(({ id }) => id));
    const isNewRun = run.id !== this.run?.id;
    // The protocol cannot take one competitor away.
    const startsAfresh = isNewRun || [...this.keys.keys()].some((id) => !ids.has(id));
    const clearing =
      startsAfresh && this.keys.size > 0 ? record('I', `${run.local.slice(11)}.000`, dateOf(run.local)) : '';
    const ending = isNewRun && this.run && !this.run.hasEnded ? record('B', ENDED, this.text(this.run.name, 40)) : '';
    if (isNewRun) this.number = (this.number % (ENDED - 1)) + 1;
    if (startsAfresh) for (const table of [this.keys, this.classes, this.lines]) table.clear();
    this.run = run;

    const crossings = competitors.flatMap((competitor) => this.crossingsOf(competitor, startsAfresh));
    const before = this.lines;
    this.lines = this.describe(run, competitors);
    const changed = (pattern: RegExp): string[] =>
      [...this.lines].flatMap(([about, line]) => (pattern.test(about) && before.get(about) !== line ? line : []));
    const atStart = run.hasEnded ? [] : changed(/^B/);
    const atEnd = run.hasEnded ? changed(/^B/) : [];
    const told = crossings.sort((a, b) => a.totalMs - b.totalMs).map(({ line }) => line);
    return [
      ending,
      clearing,
      ...atStart,
      ...changed(/^[ACE]/),
      ...told,
      ...changed(/^G/),
      ...changed(/^H/),
      ...atEnd,
    ].join('');
  }

  private text(text: string, maxLength: number): string {
    return plainText(text, this.isAscii, maxLength);
  }

  private entryOf({ id, transponder }: Competitor): { key: string; crossings: number } {
    let entry = this.keys.get(id);
    if (!entry) {
      const own = transponder.replace(/[^a-z\d]/gi, '').slice(-8);
      const isFree = own !== '' && ![...this.keys.values()].some(({ key }) => key === own);
      entry = { key: isFree ? own : `x${this.keys.size}`, crossings: 0 };
      this.keys.set(id, entry);
    }
    return entry;
  }

  private crossingsOf(competitor: Competitor, isRefresh: boolean): { totalMs: number; line: string }[] {
    const entry = this.entryOf(competitor);
    const from = isRefresh ? competitor.crossings : Math.max(entry.crossings, competitor.crossings - MAX_CROSSINGS);
    entry.crossings = competitor.crossings;
    const times = Array.from({ length: competitor.crossings - from }, (_, index) =>
      competitor.crossing(from + index + 1),
    );
    return times.flatMap((time) =>
      time ? { totalMs: time.totalMs, line: record('J', entry.key, timeOf(time.lapMs), timeOf(time.totalMs)) } : [],
    );
  }

  private classOf(name: string | null): number {
    const key = foldName(name ?? '');
    const number = this.classes.size + 1;
    if (!this.classes.has(key) && number <= MAX_CLASSES)
      this.classes.set(key, { number, name: this.text(name ?? 'Open', 40) || `Class ${number}` });
    return this.classes.get(key)?.number ?? MAX_CLASSES;
  }

  private describe(run: Run, competitors: Competitor[]): Map<string, string> {
    const keyOf = (competitor: Competitor): string => this.entryOf(competitor).key;
    const byBest = competitors.toSorted((a, b) => (a.bestMs ?? Infinity) - (b.bestMs ?? Infinity) || 0);
    const people = competitors.map((competitor) => {
      const name = this.text(competitor.driver ?? '', 40) || this.text(competitor.transponder, 30);
      // A first name has room for nine characters.
      const [, first = '', last = name] = /^(\S{1,9}) (.+)/.exec(name) ?? [];
      const digits = competitor.transponder.replace(/\D/g, '').slice(-9);
      return {
        key: keyOf(competitor),
        digits,
        names: [first, this.text(last, 30), ''],
        class: this.classOf(competitor.class),
      };
    });
    const lines: [string, string][] = [
      ...byBest.map((each, index): [string, string] => [
        `H${index}`,
        record('H', index + 1, keyOf(each), each.bestLap, timeOf(each.bestMs ?? 0)),
      ]),
      ...competitors.map((each, index): [string, string] => [
        `G${index}`,
        record('G', index + 1, keyOf(each), each.laps || null, timeOf(each.totalMs)),
      ]),
      ['B', record('B', run.hasEnded ? ENDED : this.number, this.text(run.name, 40))],
      ...people.map((each): [string, string] => [
        `A${each.key}`,
        record('A', each.key, each.digits.slice(-3), Number(each.digits), ...each.names, each.class),
      ]),
      ...people.map((each): [string, string] => [
        `COMP${each.key}`,
        record('COMP', each.key, each.digits.slice(-3), each.class, ...each.names, ''),
      ]),
      ...[...this.classes.values()].map(({ number, name }): [string, string] => [
        `C${number}`,
        record('C', number, name),
      ]),
      ['E', record('E', 'TRACKNAME', this.text(run.trackName, 40))],
    ];
    return new Map(lines);
  }
}
