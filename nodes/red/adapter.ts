import { resolve } from 'node:path';
import type { Node, NodeAPI, NodeDef, NodeMessage, NodeStatusFill } from 'node-red';
import type { CommandHandlers } from '../shared/command';
import { Problem, type Text, asProblem, asStatus, oneLine, render, text } from '../shared/texts';
import type { Trail } from '../shared/trail';

export interface Message extends NodeMessage {
  _amb?: Trail;
}

/** Sends on one output, counted from 0. */
export type Send = (output: number, msg: Message) => void;

const LOG_LINES_PER_HOUR = 100;
const PROGRESS_INTERVAL_MS = 250;

const onOutput = (output: number, msg: Message): (Message | null)[] => [...Array<null>(output).fill(null), msg];

/** Resolves the name of a file or folder. A relative one lies in Node-RED's user folder. */
export function userPath(RED: NodeAPI, ...parts: string[]): string {
  return resolve(RED.settings.userDir ?? '.', ...parts);
}

/** What every node needs from Node-RED, made safe: nothing that goes through here can end the process. */
export class Adapter {
  private readonly language: string;
  private shownStatus = '';
  private fault: string | undefined;
  private nextStatus: { fill: NodeStatusFill; message: Text } | undefined;
  private statusTimer: NodeJS.Timeout | undefined;
  private readonly closers: (() => void | Promise<void>)[] = [];
  private logWindow = { startMs: -Infinity, lines: 0 };
  private commands: { handlers: CommandHandlers; output: number } | undefined;

  constructor(
    readonly RED: NodeAPI,
    readonly node: Node,
  ) {
    this.language = RED._('common.language');
    // Node-RED does not await an async close handler, so this one takes `done`.
    node.on('close', (done: () => void) => void this.close().then(done));
  }

  readonly send: Send = (output, msg) => this.node.send(onOutput(output, msg));

  translate(message: Text): string {
    return oneLine(render(message, this.language));
  }

  /** A status for everyday work. However fast laps come, the editor gets a few a second, and always the last. */
  progress(message: Text, fill: NodeStatusFill = 'green'): void {
    this.nextStatus = { fill, message };
    this.statusTimer ??= setTimeout(() => {
      this.statusTimer = undefined;
      if (this.nextStatus) this.status(this.nextStatus.fill, this.nextStatus.message);
    }, PROGRESS_INTERVAL_MS);
  }

  status(fill: NodeStatusFill, message: Text): void {
    this.nextStatus = undefined;
    const label = this.translate(asStatus(message));
    if (this.shownStatus === fill + label) return;
    this.shownStatus = fill + label;
    this.node.status({ fill, shape: fill === 'green' ? 'dot' : 'ring', text: label });
  }

  /** Writes to Node-RED's log, rationed so that no fault can fill the SD card. */
  log(level: 'log' | 'warn' | 'error', message: Text): void {
    const now = performance.now();
    if (now - this.logWindow.startMs > 3_600_000) this.logWindow = { startMs: now, lines: 0 };
    const lines = ++this.logWindow.lines;
    if (lines <= LOG_LINES_PER_HOUR) this.node[level](this.translate(message));
    if (lines === LOG_LINES_PER_HOUR) this.node.warn(this.translate(text('log.rationed')));
  }

  /** A red status, and one log line however often the same fault is reported. */
  fail(problem: Text, status: Text = problem): void {
    this.status('red', status);
    const fault = this.translate(problem);
    if (fault !== this.fault) this.log('error', problem);
    this.fault = fault;
  }

  /** Logs the end of a fault, if there was one. */
  recover(message: Text): void {
    if (this.fault !== undefined) this.log('log', message);
    this.fault = undefined;
  }

  /** Answers these commands on the given output. Other nodes' commands are ignored. */
  onCommand(output: number, handlers: CommandHandlers): void {
    this.commands = { handlers, output };
  }

  onInput(handle: (msg: Message, send: Send) => void | Promise<void>): void {
    this.node.on('input', (msg, nodeSend, done) => {
      const send: Send = (output, result) => nodeSend(onOutput(output, result));
      const failed = (error: unknown): void => done(new Error(this.translate(asProblem(error))));
      try {
        const work = msg.topic === 'command' && this.commands ? this.answer(msg, send) : handle(msg, send);
        if (work) work.then(() => done(), failed);
        else done();
      } catch (error) {
        failed(error);
      }
    });
  }

  /** Closers run one after another, the last given first. */
  onClose(close: () => void | Promise<void>): void {
    this.closers.unshift(close);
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

  private async answer(msg: Message, send: Send): Promise<void> {
    const name = String(msg.command);
    if (!this.commands || !Object.hasOwn(this.commands.handlers, name)) return;
    const argument = typeof msg.payload === 'string' || typeof msg.payload === 'number' ? String(msg.payload) : '';
    let reply: string;
    try {
      reply = `OK ${await this.commands.handlers[name]?.(argument.trim())}`;
    } catch (error) {
      reply = `ERR ${this.translate(asProblem(error))}`;
    }
    send(this.commands.output, { ...msg, topic: 'reply', payload: reply });
  }
}

/** Registers a node type. If `start` throws, as for a bad setting, the node shows why and refuses its messages. */
export function register(
  RED: NodeAPI,
  type: string,
  start: (adapter: Adapter, config: NodeDef) => void,
  options?: Parameters<NodeAPI['nodes']['registerType']>[2],
): void {
  function construct(this: Node, config: NodeDef): void {
    RED.nodes.createNode(this, config);
    const adapter = new Adapter(RED, this);
    try {
      start(adapter, config);
    } catch (error) {
      const problem = asProblem(error);
      adapter.fail(problem);
      let refused = false;
      adapter.onInput(() => {
        // Once is enough: the status stays red, and a day of laps must not become a day of log lines.
        if (refused) return;
        refused = true;
        throw new Problem('setting.blocks', { cause: problem });
      });
    }
  }
  RED.nodes.registerType(type, construct, options);
}
