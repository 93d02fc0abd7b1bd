import { setImmediate as nextTurn } from 'node:timers/promises';
import { RecentMap } from '../base/recent-map';
import { text } from '../base/texts';
import { type Dispatcher, type Done, errorLine, okLine } from '../track/commands/dispatcher';
import type { CommandHandlers } from '../track/commands/handlers';
import { type WiredCommand, readCommand } from '../track/commands/message';
import { isCarriedOutBy } from '../track/tcp/flow-commands';
import type { Message, Send } from './message';
import type { Reporter } from './reporter';

/** A message has reached all the nodes that it was sent to within this time. */
const SPREAD_MS = 500;

/** One sending of a command. Its wire may lead to several of our nodes, and each of them gets a copy. */
interface Sending {
  atMs: number;
  receivers: Set<CommandInput>;
  /** Whether some node has carried it out. */
  isTaken: boolean;
  /** The tracks on which a receiver has passed it on to the nodes whose command it is. */
  passedOn: Map<Dispatcher, Promise<Done>>;
}

const sendings = new RecentMap<string, Sending>(1000);

/** Takes the commands that come to a node on a wire, and replies on one of its outputs. */
export class CommandInput {
  constructor(
    private readonly reporter: Reporter,
    private readonly dispatcher: Dispatcher,
    private readonly handlers: CommandHandlers,
    private readonly output: number,
  ) {}

  /** Returns null for a message that is no command. Rejects with a failure that no TCP client is waiting to hear. */
  take(msg: Message, send: Send): Promise<void> | null {
    let wired;
    try {
      wired = readCommand(msg);
    } catch (error) {
      return this.reply(Promise.reject(error as Error), msg, send);
    }
    if (wired === null) return null;
    if (wired === 'foreign' || isCarriedOutBy(this.dispatcher, msg.commandId)) return Promise.resolve();
    return this.reply(this.carryOut(wired, msg), msg, send);
  }

  /** Resolves to null if it is another node that carries the command out, and replies. */
  private async carryOut(wired: WiredCommand, msg: Message): Promise<Done | null> {
    const { dispatcher, handlers } = this;
    const { name } = wired.command;
    const sending = this.sendingOf(wired, msg);
    if (Object.hasOwn(handlers, name)) {
      sending.isTaken = true;
      // Every node that stores names has a share in removing one.
      return sending.passedOn.get(dispatcher) ?? this.run(wired, sending, name === 'forget' ? undefined : handlers);
    }
    // tcp-command-server sends each command to all nodes, and tells its client if none of them answers.
    if (typeof msg.commandId === 'string') return null;

    // If the same wire also leads to the node whose command it is, that node has it by the next turn.
    await nextTurn();
    if (sending.isTaken) return null;
    if (dispatcher.takes(name)) return this.run(wired, sending);
    this.complainLater(name, sending);
    return null;
  }

  private async run(wired: WiredCommand, sending: Sending, only?: CommandHandlers): Promise<Done> {
    sending.isTaken = true;
    const { order } = wired.read();
    if (!order) return { replies: [] };
    const done = this.dispatcher.run(order, only);
    if (!only) sending.passedOn.set(this.dispatcher, done);
    return done;
  }

  /** A widget sends again under the same id, so a node that gets the same message twice has got a new sending. */
  private sendingOf({ command, payload }: WiredCommand, { _msgid: id }: Message): Sending {
    const argument = typeof payload === 'string' || typeof payload === 'number' ? payload : '';
    const key = `${id} ${command.name} ${String(argument).slice(0, 200)}`;
    let sending = sendings.get(key);
    if (!sending || sending.receivers.has(this) || performance.now() - sending.atMs > SPREAD_MS) {
      sending = { atMs: performance.now(), receivers: new Set(), isTaken: false, passedOn: new Map() };
      sendings.set(key, sending);
    }
    sending.receivers.add(this);
    return sending;
  }

  /** One wire often leads to all nodes, so another node's command is a mistake only if none of them takes it. */
  private complainLater(name: string, sending: Sending): void {
    const [firstReceiver] = sending.receivers;
    if (firstReceiver !== this) return;
    const complain = (): void => {
      if (!sending.isTaken) this.reporter.log('warn', text('command.notMine', { name }));
    };
    setTimeout(complain, SPREAD_MS).unref();
  }

  private async reply(work: Promise<Done | null>, msg: Message, send: Send): Promise<void> {
    const { language } = this.reporter;
    const say = (payload: string): void => send(this.output, { ...msg, topic: 'reply', payload });
    try {
      const done = await work;
      if (done && done.replies.length > 0) say(okLine(done, language));
    } catch (error) {
      say(errorLine(error, language));
      if (typeof msg.commandId !== 'string') throw error;
    }
  }
}
