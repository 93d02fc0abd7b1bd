import type { Order } from '../commands/message';
import type { CommandHandlers } from '../shared/command';
import { RecentMap } from '../shared/recent-map';
import { Problem, asProblem, text } from '../shared/texts';
import type { Message, Send } from './message';
import type { Reporter } from './reporter';

const MAX_RUNNING = 200;
/** Long enough for a message to have reached the other nodes that it was sent to. */
const OTHERS_MS = 500;

/** The ids of recent messages that some node has answered, or is about to complain of. */
const noticed = new RecentMap<unknown, 'answered' | 'unanswered'>(1000);

/** Carries out a node's own commands, and replies on one of its outputs. */
export class CommandInput {
  private running = 0;

  constructor(
    private readonly reporter: Reporter,
    private readonly handlers: CommandHandlers,
    private readonly output: number | null,
  ) {}

  /** Rejects with a failure that no client is waiting to hear. */
  async take(order: Order, msg: Message, send: Send): Promise<void> {
    const { name } = order.command;
    if (!Object.hasOwn(this.handlers, name)) return this.passOver(name, msg);
    noticed.set(msg._msgid, 'answered');
    try {
      this.reply(`OK ${await this.run(name, order.argument())}`, msg, send);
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
      return await this.handlers[name]?.(argument);
    } finally {
      this.running--;
    }
  }

  private reply(payload: string, msg: Message, send: Send): void {
    if (this.output !== null) send(this.output, { ...msg, topic: 'reply', payload });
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
