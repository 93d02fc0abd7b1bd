import { resolve } from 'node:path';
import type { Node, NodeAPI } from 'node-red';
import { asProblem, asStatus, Problem, type Text, text, verbatim } from '../base/texts';
import { Dispatcher } from '../track/commands/dispatcher';
import type { CommandHandlers } from '../track/commands/handlers';
import { LiveSettings } from '../track/commands/live-settings';
import { NODE_HEALTH } from '../track/health';
import { type Slot, Slots } from '../track/slots';
import { Track } from '../track/track';
import { CommandInput } from './command-input';
import { Deploys } from './deploys';
import type { Claim } from './inheritance';
import type { Message, Send } from './message';
import { Reporter } from './reporter';
import { type Feed, WireWatch } from './wire-watch';

/** The other settings that commands change are called by plain words already. */
const LABELS = new Map([
  ['minLapTime', text('setting.shortestLap')],
  ['maxLapTime', text('setting.longestLap')],
]);

type Handle = (msg: Message, send: Send) => void | Promise<void>;

const onOutput = (output: number, msg: Message): (Message | null)[] => [...Array<null>(output).fill(null), msg];

/** Resolves the name of a file or folder. A relative one lies in Node-RED's user folder. */
export function userPath(RED: NodeAPI, ...parts: string[]): string {
  return resolve(RED.settings.userDir ?? '.', ...parts);
}

function trackNamed(RED: NodeAPI, id: unknown): Track | undefined {
  const node = typeof id === 'string' ? (RED.nodes.getNode(id) as { track?: unknown } | null) : null;
  return node?.track instanceof Track ? node.track : undefined;
}

/** What every node needs from Node-RED, made safe: nothing that goes through here can end the process. */
export class Adapter extends Reporter {
  readonly track: Track | undefined;
  /** A node with no track has slots and a dispatcher of its own. */
  readonly slots: Slots;
  readonly dispatcher: Dispatcher;
  private readonly deploys: Deploys;
  private readonly closers: (() => void | Promise<void>)[] = [];
  private deployed: (() => void)[] = [];
  /** Messages wait for this while the node starts anew. */
  private restarting: Promise<void> | undefined;
  private commands: CommandInput | undefined;
  private handle: Handle = () => undefined;
  /** Why the node does not work, in a form that anyone may read. */
  private publicFault: Text | null = null;

  constructor(RED: NodeAPI, node: Node, trackId?: unknown) {
    super(RED, node);
    this.track = trackNamed(RED, trackId);
    this.slots = this.track?.slots ?? new Slots();
    this.dispatcher = this.track?.dispatcher ?? new Dispatcher();
    this.reportHealth();
    this.deploys = Deploys.of(RED);
    this.deploys.deliveries.ours.add(node.id);
    node.on('input', (msg, send, done) => {
      const failed = (error: unknown): void => done(new Error(this.translate(asProblem(error))));
      try {
        const work = this.take(msg, (output, result) => send(onOutput(output, result)));
        if (work) work.then(() => done(), failed);
        else done();
      } catch (error) {
        failed(error);
      }
    });
    // Node-RED does not await an async close handler, so this one takes `done`.
    node.on('close', (done: () => void) => void (this.restarting?.then(() => this.close()) ?? this.close()).then(done));
  }

  readonly send: Send = (output, msg) => this.node.send(onOutput(output, msg));

  isWired(output: number): boolean {
    return Boolean((this.node as { wires?: string[][] }).wires?.[output]?.length);
  }

  /** Counts a passing or a lap that the node puts out. */
  timed(): void {
    const { type } = this.node;
    this.track?.timed.set(type, (this.track.timed.get(type) ?? 0) + 1);
  }

  /** Has the node say so if it gets none of these. Returns what is to be called for each one that it gets. */
  expect(feed: Feed): () => void {
    if (!this.track) return () => undefined;
    const watch = new WireWatch(this.RED, this.node, this.track, feed, (missing) =>
      this.showMiswiring('missing', missing),
    );
    this.onDeployed(() => watch.begin());
    this.onClose(() => watch.end());
    return () => watch.end();
  }

  override showMiswiring(kind: string, mistake: Text | null): boolean {
    const isNews = super.showMiswiring(kind, mistake);
    if (isNews) this.changed();
    return isNews;
  }

  /** A deploy may change a node's wires and its neighbours, and leave the node itself running. */
  onDeployed(call: () => void): void {
    this.deployed.push(call);
  }

  /** To be called when all nodes have started. */
  noteDeploy(): void {
    this.forgetMiswiring();
    for (const call of this.deployed) call();
    this.changed();
  }

  /** Closes the node's logic, and starts it anew. */
  async restart(start: () => void): Promise<void> {
    this.restarting = this.close().then(() => {
      this.restarting = undefined;
      this.reportHealth();
      start();
    });
    await this.restarting;
  }

  /** Returns the logic that this node's predecessor left, or else makes it anew. It is closed when no successor follows. */
  inherit<T extends object>(claim: Claim<T>): T {
    const { inheritance } = this.deploys;
    const value = inheritance.take(claim);
    this.onClose(() => (this.deploys.isDeploying ? inheritance.park(claim.key) : inheritance.close(claim.key)));
    return value;
  }

  /** Keeps a message for this node's successor. Until then its lap does not count as done. */
  keep(msg: Message): void {
    this.deploys.deliveries.keep(this.node, msg);
  }

  /** Carries out these commands, from wherever they come. To those from a wire it replies on the given output. */
  onCommand(output: number, handlers: CommandHandlers): void {
    this.commands = new CommandInput(this, this.dispatcher, handlers, output);
    const remove = this.dispatcher.add(handlers);
    this.onClose(remove);
  }

  /** Offers a part of this node to the others on its track, for as long as the node runs. */
  fill<Part>(slot: Slot<Part>, part: Part): void {
    const empty = this.slots.fill(slot, part);
    this.changed();
    this.onClose(() => {
      empty();
      this.changed();
    });
  }

  /** Tells the pages and the scoreboards that this node has something new to show. */
  changed(): void {
    this.track?.changed();
  }

  /** Lets commands change the settings, and shows those that differ from the dialog's. A backup holds the `backedUp` ones. */
  liveSettings<Settings extends Record<string, unknown>>(
    values: Settings,
    backedUp: (keyof Settings & string)[] = [],
  ): LiveSettings<Settings> {
    const labelOf = (name: string): string => this.translate(LABELS.get(name) ?? verbatim(name));
    const show = (): void => {
      const overrides = settings.overrides.map(([name, value]) => `${labelOf(name)} ${String(value) || '–'}`);
      if (this.track) this.showOverrides(overrides.join(', '));
    };
    const settings = new LiveSettings(values, this.node.id, this.track?.settings, show, backedUp);
    // The dialog's routes find them here.
    Object.assign(this.node, { liveSettings: settings });
    show();
    return settings;
  }

  override fail(problem: Text, status: Text = problem): void {
    super.fail(problem, status);
    this.publicFault = asStatus(status);
    this.changed();
  }

  override recover(message: Text): void {
    super.recover(message);
    this.publicFault = null;
  }

  /** Takes the messages that are not commands. A node that has not called `onCommand` gets every message here. */
  onInput(handle: Handle): void {
    this.handle = handle;
  }

  /** Closers run one after another, the last given first. */
  onClose(close: () => void | Promise<void>): void {
    this.closers.unshift(close);
  }

  /** Shows why the node could not start. Its input then goes to `handle` alone. */
  giveUp(problem: Problem, handle: Handle): void {
    this.fail(problem);
    this.commands = undefined;
    this.handle = handle;
  }

  private reportHealth(): void {
    this.fill(NODE_HEALTH, () => ({ type: this.node.type, fault: this.publicFault, miswiring: this.miswiring }));
  }

  private take(msg: Message, send: Send): void | Promise<void> {
    if (this.restarting) return this.restarting.then(() => this.take(msg, send));
    return this.commands?.take(msg, send) ?? this.handle(msg, send);
  }

  private async close(): Promise<void> {
    this.deployed = [];
    for (const close of this.closers.splice(0)) {
      try {
        await close();
      } catch (error) {
        this.log('error', asProblem(error));
      }
    }
    clearTimeout(this.statusTimer);
    this.statusTimer = undefined;
  }
}
