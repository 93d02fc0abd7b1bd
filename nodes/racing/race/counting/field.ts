import { foldName } from '../../../contract/names';
import { circulateApart } from './apart';
import { Race } from '../recording/race';
import type { Amendment } from '../recording/lines';
import { Trace } from '../recording/trace';

/**
 * `listed` and `entered` cars are in the race whatever they do. An `admitted` one is in it because the race is open, or
 * of its class, unless it comes too late.
 */
export type Admission = 'listed' | 'entered' | 'admitted' | 'stray' | 'dropped';

/** One car, with all the transponders that count for it. */
export interface Entrant {
  /** The first says whose car it is. */
  traces: [Trace, ...Trace[]];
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
    const ofEntry = this.race.isOfRelease2 ? [] : ofDriver.filter(({ traces }) => isSameEntry(traces[0], trace));
    const same = ofEntry.find(({ traces }) => !circulateApart(this.race, traces, [trace]));
    if (same) {
      same.traces.push(trace);
      if (same.admission === 'stray') same.admission = admission;
      return;
    }
    if (admission === 'listed') this.listedCount++;
    const gridSlot = admission === 'listed' ? this.listedCount : null;
    const entrant: Entrant = { traces: [trace], admission, gridSlot, apartFrom: ofEntry[0]?.traces[0] };
    this.entrants.add(entrant);
    if (driverId) this.byDriver.set(driverId, [...ofDriver, entrant]);
  }

  correct({ kind, transponder, into = '' }: Amendment): void {
    const trace = this.race.trace(transponder);
    const own = this.entrantOf(trace);
    if (!trace || !own) return;
    if (kind === 'enter') own.admission = own.gridSlot === null ? 'entered' : 'listed';
    if (kind === 'drop') this.separate(trace, own).admission = 'dropped';
    const target = kind === 'merge' ? this.entrantOf(this.race.trace(into)) : undefined;
    if (target && target !== own) this.merge(this.separate(trace, own), target);
  }

  private entrantOf(trace: Trace | undefined): Entrant | undefined {
    return trace && [...this.entrants].find(({ traces }) => traces.includes(trace));
  }

  /** A car's first transponder stands for the whole car. Any other is taken out of it, and becomes a stray. */
  private separate(trace: Trace, own: Entrant): Entrant {
    if (own.traces[0] === trace) return own;
    own.traces.splice(own.traces.indexOf(trace), 1);
    const single: Entrant = { traces: [trace], admission: 'stray', gridSlot: null };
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
  const { startUs = Infinity } = race;
  const field = new Field(race);
  const listed = new Set(race.rules.drivers.flatMap((transponder) => race.trace(transponder) ?? []));
  for (const trace of race.isOfRelease2 ? [] : listed) field.add(trace, 'listed');

  const others = race.traces.filter((trace) => race.isOfRelease2 || !listed.has(trace));
  const heard = others.map((trace) => ({ trace, firstUs: trace.firstFrom(startUs) }));
  for (const { trace, firstUs } of heard.sort((a, b) => a.firstUs - b.firstUs || 0)) {
    const isEntered = (): boolean => race.amendments.some(({ transponder }) => transponder === trace.transponder);
    if (firstUs < Infinity || isEntered()) field.add(trace, trace.line.isOutside ? 'stray' : 'admitted');
  }
  for (const amendment of race.amendments)
    if (['enter', 'drop', 'merge'].includes(amendment.kind)) field.correct(amendment);
  return [...field.entrants];
}
