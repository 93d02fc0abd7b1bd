import { resolve } from 'node:path';
import type { Node, NodeAPI, NodeDef } from 'node-red';
import { Problem, type Text, asProblem, asStatus } from '../base/texts';
import type { CommandHandlers, Setter } from '../track/commands/handlers';
import { readCommand } from '../track/commands/message';
import { type Member, Track } from '../track/track';
import { CommandInput } from './command-input';
import { Deploys } from './deploys';
import type { Claim } from './handover';
import type { Message, Send } from './message';
import { Reporter } from './reporter';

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
  private readonly member: Member;
  private readonly deploys: Deploys;
  private readonly closers: (() => void | Promise<void>)[] = [];
  private commands: CommandInput | undefined;
  private handle: Handle = () => undefined;

  constructor(RED: NodeAPI, node: Node, trackId?: unknown) {
    super(RED, node);
    this.member = { type: node.type, handlers: {}, parts: [], fault: null };
    this.track = trackNamed(RED, trackId);
    if (this.track) this.onClose(this.track.join(this.member));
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
    node.on('close', (done: () => void) => void this.close().then(done));
  }

  readonly send: Send = (output, msg) => this.node.send(onOutput(output, msg));

  isWired(output: number): boolean {
    return Boolean((this.node as { wires?: string[][] }).wires?.[output]?.length);
  }

  /** The logic that this node's predecessor left, or else a new one. It is closed when no successor follows. */
  inherit<T extends object>(claim: Claim<T>): T {
    const { handover } = this.deploys;
    const value = handover.take(claim);
    this.onClose(() => (this.deploys.isDeploying ? handover.park(claim.key) : handover.close(claim.key)));
    return value;
  }

  /** Keeps a message for this node's successor. Until then its lap does not count as done. */
  keep(msg: Message): void {
    this.deploys.deliveries.keep(this.node, msg);
  }

  /** Answers these commands on the given output, and on the track. */
  onCommand(output: number | null, handlers: CommandHandlers): void {
    this.commands = new CommandInput(this, handlers, output, this.track);
    this.member.handlers = handlers;
  }

  /** Lets the others on the track find a piece of this node's logic. */
  offer(part: object): void {
    this.member.parts.push(part);
  }

  /** Tells the track's health page what the message says. */
  report(msg: Message): void {
    if (this.track?.neighbours.take(msg)) this.track.changed();
  }

  /** Puts what commands have set on the track into `settings`, and returns the way to set more. */
  recall<S extends Record<string, unknown>>(settings: S): Setter<S> {
    const dialog = { ...settings };
    const { track, node } = this;
    const show = (): void => {
      const differing = Object.keys(dialog).filter((name) => String(settings[name]) !== String(dialog[name]));
      if (track) this.showOverrides(differing.map((name) => `${name} ${String(settings[name]) || '–'}`).join(', '));
    };
    Object.assign(settings, track?.memory.recall(node.id, dialog));
    show();
    return async (property, value) => {
      settings[property] = value;
      show();
      await track?.memory.keep(node.id, property, value, dialog[property]);
    };
  }

  override fail(problem: Text, status: Text = problem): void {
    super.fail(problem, status);
    this.member.fault = asStatus(status);
    this.track?.changed();
  }

  override recover(message: Text): void {
    super.recover(message);
    this.member.fault = null;
  }

  /** Takes the messages that are no commands; or all, in a node that has not called `onCommand`. */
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
    this.member.handlers = {};
    this.handle = handle;
  }

  private take(msg: Message, send: Send): void | Promise<void> {
    if (!this.commands) return this.handle(msg, send);
    let order;
    try {
      order = readCommand(msg);
    } catch (error) {
      return this.commands.refuse(error, msg, send);
    }
    if (order === 'foreign') return undefined;
    return order ? this.commands.take(order, msg, send) : this.handle(msg, send);
  }

  private async close(): Promise<void> {
    for (const close of this.closers) {
      try {
        await close();
      } catch (error) {
        this.log('error', asProblem(error));
      }
    }
    clearTimeout(this.statusTimer);
  }
}

export interface NodeType {
  credentials?: Record<string, { type: 'password' }>;
  /** Laps cannot do without it, so while it cannot start they wait for its successor. */
  keepsLaps?: boolean;
  /** Answers a message although the node could not start, and says whether it did. */
  answerAnyway?(adapter: Adapter, problem: Problem, msg: Message, send: Send): boolean;
}

/** Registers a node type. If `start` throws, as for a bad setting, the node shows why and refuses its messages. */
export function register(
  RED: NodeAPI,
  type: string,
  start: (adapter: Adapter, config: NodeDef) => void,
  options: NodeType = {},
): void {
  function construct(this: Node, config: NodeDef): void {
    RED.nodes.createNode(this, config);
    const adapter = new Adapter(RED, this, (config as { track?: unknown }).track);
    try {
      start(adapter, config);
    } catch (error) {
      const problem = asProblem(error);
      let refused = false;
      adapter.giveUp(problem, (msg, send) => {
        if (options.answerAnyway?.(adapter, problem, msg, send)) return;
        if (options.keepsLaps && (msg._amb || msg.topic === 'lap' || msg.topic === 'passing')) adapter.keep(msg);
        // Once is enough: the status stays red, and a day of laps must not become a day of log lines.
        if (refused) return;
        refused = true;
        throw new Problem('setting.blocks', { cause: problem });
      });
    }
  }
  // Before any flow starts, so that the first stop can be told from a deploy.
  Deploys.of(RED);
  RED.nodes.registerType(type, construct, { credentials: options.credentials });
}
