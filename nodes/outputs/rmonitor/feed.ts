import { foldName } from '../../contract/names';
import { carNumbersOf } from './car-numbers';
import { clockOf, dateOf, plainText, record, timeOf } from './fields';
import type { Competitor, Run } from './run';

const ENDED = 95;
const NO_COUNT = 9999;
/** Clients refuse a heartbeat with a time of a day or more. */
const MAX_SECONDS = 86_399;
const MAX_CLASSES = 99;
const MAX_COMPETITORS = 500;
/** After a long resend, only the latest crossings of each car are told. */
const MAX_CROSSINGS = 100;

const clearing = ({ local }: Run): string => record('I', `${local.slice(11)}.000`, dateOf(local));

/** Turns one state of a run after another into the lines that say what has changed. */
export class Feed {
  private run: Run | undefined;
  private number = 0;
  private carNumbers = new Map<string, string>();
  private bestsMs = new Map<string, number>();
  private readonly keys = new Map<string, { key: string; crossings: number }>();
  private readonly classes = new Map<string, { number: number; name: string }>();
  /** What the clients have, by what each line is about, in the order in which a new client gets them. */
  private lines = new Map<string, string>();

  constructor(private readonly isAscii: boolean) {}

  /** All that there is to say of the run. It is repeated now and then, for a client that has missed a line. */
  get everything(): string {
    return [...this.lines.values()].join('');
  }

  /** The lines that bring a new client up to date. It may still show what it had before a reconnect. */
  get refresh(): string {
    return (this.run ? clearing(this.run) : '') + this.everything + this.heartbeat;
  }

  get heartbeat(): string {
    const { lapsToGo = null, secondsToGo = 0, local = '', seconds = 0, flag = '      ' } = this.run ?? {};
    return record(
      'F',
      lapsToGo ?? (flag.trim() ? NO_COUNT : 0),
      clockOf(Math.min(secondsToGo, MAX_SECONDS)),
      local.slice(11),
      clockOf(Math.min(seconds, MAX_SECONDS)),
      flag,
    );
  }

  advance(run: Run): string {
    const competitors = run.competitors.slice(0, MAX_COMPETITORS);
    const before = { bestsMs: this.bestsMs, lines: this.lines };
    this.bestsMs = new Map(competitors.map(({ id, bestMs }) => [id, bestMs ?? Infinity]));
    const isNewRun = run.id !== this.run?.id;
    // The protocol cannot take one competitor away, and a client may keep a best lap that has been struck.
    const isTakenBack = ([id, bestMs]: [string, number]): boolean =>
      !this.bestsMs.has(id) || (this.bestsMs.get(id) ?? Infinity) > bestMs;
    const startsAfresh = isNewRun || [...before.bestsMs].some(isTakenBack);
    const cleared = startsAfresh && this.keys.size > 0 ? clearing(run) : '';
    // Clients drop a run's result when it ends, so that is not said before the next run takes its place.
    const ending = isNewRun && this.run ? record('B', ENDED, this.text(this.run.name, 40)) : '';
    if (isNewRun) this.number = (this.number % (ENDED - 1)) + 1;
    if (startsAfresh) for (const table of [this.keys, this.classes, this.lines]) table.clear();
    if (isNewRun) this.carNumbers.clear();
    this.carNumbers = carNumbersOf(competitors, this.carNumbers);
    this.run = run;

    const crossings = competitors.flatMap((competitor) => this.crossingsOf(competitor, startsAfresh));
    this.lines = this.describe(run, competitors);
    const changed = (pattern: RegExp): string[] =>
      [...this.lines].flatMap(([about, line]) => (pattern.test(about) && before.lines.get(about) !== line ? line : []));
    const told = crossings.sort((a, b) => a.totalMs - b.totalMs).map(({ line }) => line);
    const bests = changed(/^H/);
    const places = changed(/^G/);
    // A client may order its table by whichever of the two came last, so a place always follows the bests.
    if (bests.length > 0 && places.length === 0) places.push(this.lines.get('G0') ?? '');
    return [ending, cleared, ...changed(/^[BACE]/), ...told, ...bests, ...places].join('');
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
        carNumber: this.carNumbers.get(competitor.id) ?? '',
        names: [first, this.text(last, 30), ''],
        class: this.classOf(competitor.class),
      };
    });
    const lines = new Map([['B', record('B', this.number, this.text(run.name, 40))]]);
    for (const { key, carNumber, digits, names, class: classNumber } of people)
      lines.set(`A${key}`, record('A', key, carNumber, Number(digits), ...names, classNumber));
    for (const { key, carNumber, names, class: classNumber } of people)
      lines.set(`COMP${key}`, record('COMP', key, carNumber, classNumber, ...names, ''));
    for (const { number, name } of this.classes.values()) lines.set(`C${number}`, record('C', number, name));
    lines.set('E', record('E', 'TRACKNAME', this.text(run.trackName, 40)));
    for (const [index, each] of byBest.entries())
      lines.set(`H${index}`, record('H', index + 1, keyOf(each), each.bestLap, timeOf(each.bestMs ?? 0)));
    for (const [index, each] of competitors.entries())
      lines.set(`G${index}`, record('G', index + 1, keyOf(each), each.laps || null, timeOf(each.totalMs)));
    return lines;
  }
}
