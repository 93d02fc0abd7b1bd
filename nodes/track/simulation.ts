import { Slot } from './slots';

/** What a race wants of the cars. Simulated ones follow it, as drivers would. */
export interface StartLine {
  /** They are to wait on the grid. */
  isHeld: boolean;
  /** The transponders that are listed. With none, all may drive. */
  drivers: string[];
  /** The race is waiting for this start gate's pulse. */
  gate: string | undefined;
}
export const START_LINE = new Slot<() => StartLine | undefined>();

/** One car is left without a name, to try the desk on. */
export const SIMULATED_CARS = ['Red Rocket', 'Blue Comet', 'Turbo Snail', 'Kerb Hopper', 'Nitro Nine', ''].map(
  (name, index) => ({
    transponder: String(7_000_001 + index),
    name,
    spoken: '',
    class: 'Touring',
  }),
);

/** Simulated passings say so, and so do their laps, wherever a flow takes them. */
export const isSimulated = (payload: object): boolean => 'simulated' in payload && payload.simulated === true;

/** Simulated laps and races are stored beside the club's own, and never among them. */
export const simulatedFolder = (folder: string): string => `${folder}-simulated`;
