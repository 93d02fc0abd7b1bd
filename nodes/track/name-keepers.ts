import type { Traces } from '../storage/erasure';
import { Slot } from './slots';

/** Whatever stores drivers' names outside amb-session fills this slot, with a function that erases one driver's. */
export const NAME_KEEPERS = new Slot<(traces: Traces) => Promise<void>>();

/** Gives a driver's present name: null if they have been forgotten, and undefined if the id is not of this track. */
export const DRIVER_NAMES = new Slot<(driverId: string) => string | null | undefined>();
