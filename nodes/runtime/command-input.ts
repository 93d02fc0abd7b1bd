import { setTimeout as sleep } from 'node:timers/promises';
import { RecentMap } from '../base/recent-map';
import { Problem, asProblem, text } from '../base/texts';
import type { CommandHandlers } from '../track/commands/handlers';
import type { Order } from '../track/commands/message';
import type { Track } from '../track/track';
import type { Message, Send } from './message';
import type { Reporter } from './reporter';

const MAX_RUNNING = 200;
/** Long enough for a message to have reached the other nodes that it was sent to. */
const OTHERS_MS = 500;
/** On a track somebody is waiting for it, and only direct wires and links are waited for. */
const OTHERS_ON_TRACK_MS = 50;

/** The ids of recent messages that some node has answered, or is about to complain of. */
const noticed = new RecentMap<unknown, 'answered' | 'unanswered'>(1000);
const answeredAtMs = new RecentMap<unknown, number>(1000);

/** Carries out a node's own commands, and replies on one of its outputs. */
export class CommandInput {
  private running = 0;

  constructor(
    private readonly reporter: Reporter,
    private readonly handlers: CommandHandlers,
    private readonly output: number | null,

    private readonly track?: Track,
  ) {}

  /** Rejects with a failure that no client is waiting to hear. */
  async take(order: Order, msg: Message, send: Send): Promise<void> {
    const { name } = order.command;
    if (this.track?.hasCarried(msg.commandId)) return;
    const isOwn = Object.hasOwn(this.handlers, name);
    if (!isOwn && !(this.track?.takes(name) && (await this.isLeftOver(msg)))) return this.passOver(name, msg);
    noticed.set(msg._msgid, 'answered');
    answeredAtMs.set(msg._msgid, performance.now());
    try {
      const argument = order.argument();
      const words = await (isOwn ? this.run(name, argument) : this.track?.run(name, argument));
      // A node that only does its share of another's command has nothing to say.
      if (words !== '') this.reply(`OK ${words}`, msg, send);
    } catch (error) {
      this.refuse(error, msg, send);
    }
  }

  refuse(error: unknown, msg: Message, send: Send): void {
    this.reply(`ERR ${this.reporter.translate(asProblem(error))}`, msg, send);
    if (typeof msg.commandId !== 'string') throw error;
  }

  private async run(name: string, argument: string): Promise<string | undefined> {
    if (this.running >= MAX_RUNNING) throw new Problem('command.busy');
    this.running++;
    try {
      const reply = await this.handlers[name]?.(argument);
      await this.track?.done(name, argument);
      return reply;
    } finally {
      this.running--;
    }
  }

  private reply(payload: string, msg: Message, send: Send): void {
    if (this.output !== null) send(this.output, { ...msg, topic: 'reply', payload });
  }

  /** Whether no wire has brought the message to the node whose command it is, so that the track must. */
  private async isLeftOver({ _msgid: id, commandId }: Message): Promise<boolean> {
    // A widget may send again under the same id, so only a node that answered just now counts.
    const isJustAnswered = (): boolean =>
      performance.now() - (answeredAtMs.get(id) ?? -Infinity) < 2 * OTHERS_ON_TRACK_MS;
    if (typeof commandId === 'string' || isJustAnswered()) return false;
    const before = answeredAtMs.get(id);
    await sleep(OTHERS_ON_TRACK_MS);
    if (answeredAtMs.get(id) !== before) return false;
    answeredAtMs.set(id, performance.now());
    return true;
  }

  /** One wire often leads to all nodes, so another node's command is wrong only if none of them takes it. */
  private passOver(name: string, { _msgid: id, commandId }: Message): void {
    if (typeof commandId === 'string' || noticed.has(id)) return;
    noticed.set(id, 'unanswered');
    const complain = (): void => {
      if (noticed.get(id) === 'unanswered') this.reporter.log('warn', text('command.notMine', { name }));
    };
    setTimeout(complain, OTHERS_MS).unref();
  }
}
