import type { Hold } from './trail';

/** Node-RED carries a message over one wire per turn of the event loop, so this many turns cover any likely flow. */
const LONGEST_PATH = 16;

/** Calls back once a message sent now has reached every node that it is going to, unless one of them delays it. */
export function afterDelivery(callback: () => void, turns = LONGEST_PATH): void {
  if (turns === 0) callback();
  else setImmediate(afterDelivery, callback, turns - 1);
}

/** Tells the sender of a message when all its receivers are done with it. Make it in the turn that sends. */
export class Receipt {
  isDelivered = false;
  readonly sentAtMs = performance.now();
  private holds = 0;
  private onReleased: (() => void) | undefined;

  constructor() {
    afterDelivery(() => (this.isDelivered = true));
  }

  get isSettled(): boolean {
    return this.isDelivered && this.holds === 0;
  }

  readonly hold: Hold = () => {
    let held = true;
    this.holds++;
    return () => {
      if (held && --this.holds === 0) this.onReleased?.();
      held = false;
    };
  };

  released(): Promise<void> {
    return new Promise((resolve) => (this.holds === 0 ? resolve() : (this.onReleased = resolve)));
  }
}
