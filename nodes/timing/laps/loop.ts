import { Slot } from '../../track/slots';

/** What the other nodes may ask amb-lap-pair about the cars that cross the loop. */
export interface Loop {
  /** The shortest and the longest lap, in seconds. */
  readonly bounds: { shortest: number; longest: number };
  /** Whether a transponder is no car, such as that of a start gate. */
  ignores(transponder: string): boolean;
  /** The transponders that have crossed lately. The one that crossed last comes first. */
  heard(): [transponder: string, agoMs: number][];
  /** How many times between two crossings fell into each second. */
  histogram(): number[];
}

export const LOOP = new Slot<Loop>();
