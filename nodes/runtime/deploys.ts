import type { NodeAPI } from 'node-red';
import { Deliveries } from './deliveries';
import { Inheritance } from './inheritance';

/** Follows the stopping and starting of flows, so that neither logic nor messages fall between two deploys. */
export class Deploys {
  private static readonly known = new WeakMap<object, Deploys>();

  readonly inheritance = new Inheritance();
  readonly deliveries: Deliveries;
  /** The nodes that close now are replaced straight away. False when Node-RED, or its flows, are being stopped. */
  isDeploying = false;
  private config: unknown;
  private starts = 0;
  private readonly whenStarted: (() => void)[] = [];

  /** All node types share one instance. */
  static of(RED: NodeAPI): Deploys {
    const deploys = Deploys.known.get(RED.events) ?? new Deploys(RED);
    Deploys.known.set(RED.events, deploys);
    return deploys;
  }

  /** Calls back each time the flows have started, while what deleted nodes have left can still be inherited. */
  onStarted(call: () => void): void {
    this.whenStarted.push(call);
  }

  private constructor(RED: NodeAPI) {
    this.deliveries = new Deliveries(RED);
    RED.events.on('flows:stopping', ({ config }: { config: unknown }) => {
      // Every kind of deploy, "Restart flows" too, puts a new configuration in place before it stops the old nodes.
      this.isDeploying = config !== this.config;
      this.config = config;
      this.starts++;
      this.deliveries.enter('stopping');
      if (!this.isDeploying) void this.inheritance.closeParked();
    });
    RED.events.on('flows:starting', ({ config }: { config: unknown }) => {
      this.config = config;
      if (this.isDeploying) this.deliveries.enter('starting');
      else this.deliveries.abandon();
    });
    RED.events.on('flows:started', () => {
      const { starts } = this;
      for (const call of this.whenStarted) call();
      void this.inheritance.closeParked();
      // A quick deploy can overtake messages that were on their way to the old nodes, so this waits a turn for them.
      setImmediate(() => starts === this.starts && this.deliveries.resume());
    });
  }
}
