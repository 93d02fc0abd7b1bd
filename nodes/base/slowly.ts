import { setImmediate as nextTurn } from 'node:timers/promises';

/** A live lap takes five turns to reach a listener, and waits for this many items in each. */
const ITEMS_PER_TURN = 20;

/** Goes through a long sequence without holding up live laps. */
export async function forEachSlowly<T>(items: Iterable<T>, visit: (item: T) => void): Promise<void> {
  let count = 0;
  for (const item of items) {
    visit(item);
    if (++count % ITEMS_PER_TURN === 0) await nextTurn();
  }
}

/** A passing takes a turn of the event loop for each node on its way. */
const TURNS_OF_A_LAP = 20;

/** Lets a live lap get all the way through the flow, between two steps of long work. It costs next to nothing if none waits. */
export async function giveWay(): Promise<void> {
  for (let turn = 0; turn < TURNS_OF_A_LAP; turn++) await nextTurn();
}
