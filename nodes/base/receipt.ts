import type { Hold } from './slip';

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
      if (!held) return;
      held = false;
      this.holds--;
      if (this.isSettled) this.onSettled?.();
    };
  };

  settled(): Promise<void> {
    if (this.isSettled) return Promise.resolve();
    return new Promise((resolve) => {
      this.onSettled = resolve;
    });
  }
}
