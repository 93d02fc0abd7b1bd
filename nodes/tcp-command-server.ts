import type { NodeAPI } from 'node-red';
import { Problem, text } from './base/texts';
import type { Adapter } from './runtime/adapter';
import type { Message } from './runtime/message';
import { register } from './runtime/register';
import { readCommand, type WiredCommand } from './track/commands/message';
import { COMMAND_OUTLET } from './track/tcp/interpreter';
import { CommandServer } from './track/tcp/server';
import { readServerSettings } from './track/tcp/settings';

const COMMANDS = 0;

function stopNodeRed(): void {
  // Node-RED stops in good order on SIGINT. A real signal would end it abruptly on Windows.
  if (!process.emit('SIGINT', 'SIGINT')) process.kill(process.pid, 'SIGINT');
}

function isLap({ topic, payload }: Message): boolean {
  const isObject = typeof payload === 'object' && payload !== null && !Buffer.isBuffer(payload);
  return isObject && (topic === 'lap' || !topic);
}

async function perform({ interpreter }: CommandServer, wired: WiredCommand): Promise<void> {
  const reply = await interpreter.perform(wired.read(), 'flow');
  if (reply.startsWith('ERR')) throw new Problem('command.failed', { reply });
}

function start(adapter: Adapter, config: object): void {
  const credentials = adapter.node.credentials as { password?: string } | undefined;
  const settings = readServerSettings(config, credentials?.password);
  const server = new CommandServer(settings, {
    dispatcher: adapter.dispatcher,
    language: adapter.language,
    send: ({ id, command, argument, client }) =>
      adapter.send(COMMANDS, { topic: 'command', command, payload: argument, commandId: id, client }),
    shutdown: stopNodeRed,
    serving: (clients) => {
      const state = text('server.serving', { port: settings.port, clients });
      adapter.recover(state);
      if (clients === 0) adapter.status('green', state);
      else adapter.progress(state);
    },
    cannotListen: (problem) => adapter.fail(problem),
    dropped: (problem) => adapter.log('warn', problem),
  });
  adapter.fill(COMMAND_OUTLET, server.interpreter);
  adapter.onClose(() => server.close());

  const gotLap = adapter.expect('laps');
  adapter.onInput((msg) => {
    const { topic, payload, commandId } = msg;
    if (typeof commandId === 'string') {
      const answer = typeof payload === 'string' ? payload : (JSON.stringify(payload) ?? '');
      return server.interpreter.flow.reply(commandId, answer);
    }
    if (topic === 'reply') return undefined;
    const wired = readCommand(msg, settings.commands);
    if (wired && wired !== 'foreign') return perform(server, wired);
    if (!isLap(msg)) throw new Problem('server.badMessage');
    gotLap();
    return server.broadcast(payload as object);
  });
}

export = (RED: NodeAPI): void =>
  register(RED, 'tcp-command-server', start, { credentials: { password: { type: 'password' } } });
