import { resolve } from 'node:path';
import type { Node, NodeAPI, NodeDef } from 'node-red';
import { readCommand } from '../commands/message';
import type { CommandHandlers } from '../shared/command';
import type { Claim } from '../shared/handover';
import { Problem, asProblem } from '../shared/texts';
import { CommandInput } from './command-input';
import { Deploys } from './deploys';
import type { Message, Send } from './message';
import { Reporter } from './reporter';

type Handle = (msg: Message, send: Send) => void | Promise<void>;

const onOutput = (output: number, msg: Message): (Message | null)[] => [...Array<null>(output).fill(null), msg];

/** Resolves the name of a file or folder. A relative one lies in Node-RED's user folder. */
export function userPath(RED: NodeAPI, ...parts: string[]): string {
  return resolve(RED.settings.userDir ?? '.', ...parts);
}

/** What every node needs from Node-RED, made safe: nothing that goes through here can end the process. */
export class Adapter extends Reporter {
  private readonly deploys: Deploys;
  private readonly closers: (() => void | Promise<void>)[] = [];
  private commands: CommandInput | undefined;
  private handle: Handle = () => undefined;

  constructor(RED: NodeAPI, node: Node) {
    super(RED, node);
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

  /** Answers these commands on the given output. */
  onCommand(output: number | null, handlers: CommandHandlers): void {
    this.commands = new CommandInput(this, handlers, output);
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
    const adapter = new Adapter(RED, this);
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
