import { foldName } from '../../../contract/names';
import { circulateApart } from './apart';
import type { Amendment } from '../recording/amendments';
import type { Race } from '../recording/race';
import type { CarLine, UnnamedCar } from '../recording/sheet';
import type { Trace } from '../recording/trace';

/**
 * `listed` and `entered` cars are in the race whatever they do. An `admitted` one is in it because the race is open, or
 * of its class, unless it comes too late.
 */
export type Admission = 'listed' | 'entered' | 'admitted' | 'stray' | 'dropped';

/** Who sits in a car. */
export interface Seat {
  line: CarLine;
  /** The transponder with which that driver is on the start list, if they are. */
  listedAs: string | null;
}

/** One car, with all the transponders that count for it. */
export interface Entrant {
  /** The first stands for the car. */
  traces: [Trace, ...Trace[]];
  seat: Seat;
  admission: Admission;
  gridSlot: number | null;
  /** It was taken for the same car as this transponder, until the two circulated apart. */
  apartFrom?: Trace;
}

/** A transponder that is entered in no class may be the spare of any of its driver's cars. */
function isSameEntry({ line: { who: a } }: Trace, { line: { who: b } }: Trace): boolean {
  if (!a?.driverId || a.driverId !== b?.driverId) return false;
  return !a.class || !b.class || foldName(a.class) === foldName(b.class);
}

/** A driver takes their place on the start list with them. */
function swapDrivers(a: Entrant, b: Entrant): void {
  const placeOf = ({ seat, admission, gridSlot }: Entrant): Partial<Entrant> => ({ seat, admission, gridSlot });
  const ofA = placeOf(a);
  Object.assign(a, placeOf(b));
  Object.assign(b, ofA);
}

/** Sorts a race's transponders into cars. */
class Field {
  readonly entrants = new Set<Entrant>();
  private readonly byDriver = new Map<string | null | undefined, Entrant[]>();
  private listedCount = 0;

  constructor(private readonly race: Race) {}

  /** Adds a transponder to the car of the same entry, or else as a car of its own. */
  add(trace: Trace, admission: Admission): void {
    const driverId = trace.line.who?.driverId;
    const ofDriver = (driverId && this.byDriver.get(driverId)) || [];
    const ofEntry = this.race.counting.knowsEntries
      ? ofDriver.filter(({ traces }) => isSameEntry(traces[0], trace))
      : [];
    const same = ofEntry.find(({ traces }) => !circulateApart(this.race, traces, [trace]));
    if (same) {
      same.traces.push(trace);
      if (same.admission === 'stray') same.admission = admission;
      return;
    }
    if (admission === 'listed') this.listedCount++;
    const gridSlot = admission === 'listed' ? this.listedCount : null;
    const seat = { line: trace.line, listedAs: admission === 'listed' ? trace.transponder : null };
    const entrant: Entrant = { traces: [trace], seat, admission, gridSlot, apartFrom: ofEntry[0]?.traces[0] };
    this.entrants.add(entrant);
    if (driverId) this.byDriver.set(driverId, [...ofDriver, entrant]);
  }

  correct(amendment: Amendment): void {
    const trace = this.race.trace(amendment.transponder);
    const own = this.entrantOf(trace);
    if (!trace || !own) return;
    const other = 'into' in amendment ? this.entrantOf(this.race.trace(amendment.into)) : undefined;
    if (other === own) return;
    switch (amendment.kind) {
      case 'enter':
        own.admission = own.gridSlot === null ? 'entered' : 'listed';
        return;
      case 'drop':
        this.separate(trace, own).admission = 'dropped';
        return;
      case 'merge':
        return other && this.merge(this.separate(trace, own), other);
      case 'swap':
        return other && swapDrivers(own, other);
      case 'driver':
        own.seat = { line: { ...trace.line, who: amendment.who }, listedAs: null };
        if (own.admission === 'stray') own.admission = 'entered';
    }
  }

  private entrantOf(trace: Trace | undefined): Entrant | undefined {
    return trace && [...this.entrants].find(({ traces }) => traces.includes(trace));
  }

  /** A car's first transponder stands for the whole car. Any other is taken out of it, and becomes a stray. */
  private separate(trace: Trace, own: Entrant): Entrant {
    if (own.traces[0] === trace) return own;
    own.traces.splice(own.traces.indexOf(trace), 1);
    const single: Entrant = {
      traces: [trace],
      seat: { line: trace.line, listedAs: null },
      admission: 'stray',
      gridSlot: null,
    };
    this.entrants.add(single);
    return single;
  }

  private merge(source: Entrant, target: Entrant): void {
    if (circulateApart(this.race, source.traces, target.traces)) {
      source.apartFrom = target.traces[0];
      return;
    }
    target.traces.push(...source.traces);
    this.entrants.delete(source);
  }
}

/** Every car that is listed or has crossed since the start, the listed ones first. */
export function fieldOf(race: Race): Entrant[] {
  const field = new Field(race);
  const list = race.counting.knowsEntries ? race.rules.drivers : [];
  const listed = new Set(list.flatMap((transponder) => race.trace(transponder) ?? []));
  for (const trace of listed) field.add(trace, 'listed');

  const others = race.traces.filter((trace) => !listed.has(trace));
  const heard = others.map((trace) => ({ trace, firstUs: race.firstCrossingUs(trace) }));
  for (const { trace, firstUs } of heard.sort((a, b) => a.firstUs - b.firstUs || 0)) {
    const isEntered = (): boolean => race.amendments.some(({ transponder }) => transponder === trace.transponder);
    if (firstUs < Infinity || isEntered()) field.add(trace, trace.line.isOutside ? 'stray' : 'admitted');
  }
  for (const amendment of race.amendments) field.correct(amendment);
  return [...field.entrants];
}

/** Finds a car by any of its transponders. */
export function entrantOf(race: Race, transponder: string): Entrant | undefined {
  const trace = race.trace(transponder);
  return trace && fieldOf(race).find(({ traces }) => traces.includes(trace));
}

/** The lines that may name a car's driver. Once a marshal has said who that was, its transponders have no say. */
export function driversOf({ seat, traces }: Entrant): CarLine[] {
  return seat.line === traces[0].line ? traces.map(({ line }) => line) : [seat.line];
}

export function unnamedCarOf(entrant: Entrant, transponder: string): UnnamedCar {
  return { transponder, drivers: driversOf(entrant) };
}

export function crossingsOf(race: Race, { traces }: Entrant): number {
  return traces.reduce((sum, trace) => sum + race.crossingsOf(trace), 0);
}

export function firstHeardUs(race: Race, { traces }: Entrant): number {
  return Math.min(...traces.map((trace) => race.firstCrossingUs(trace)));
}
