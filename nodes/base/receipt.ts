import type { Hold } from './trail';

/**
 * Tells the sender of a message when all its receivers are done with it. Each wire that the message is on holds it, as
 * does each node that keeps its lap. Make it in the turn that sends, and ask it in a later one.
 */
export class Receipt {
  readonly sentAtMs = performance.now();
  private holds = 0;
  private onSettled: (() => void) | undefined;

  get isSettled(): boolean {
    return this.holds === 0;
  }

  readonly hold: Hold = () => {
    let held = true;
    this.holds++;
    return () => {
      if (held && --this.holds === 0) this.onSettled?.();
      held = false;
    };
  };

  settled(): Promise<void> {
    return new Promise((resolve) => (this.holds === 0 ? resolve() : (this.onSettled = resolve)));
  }
}
