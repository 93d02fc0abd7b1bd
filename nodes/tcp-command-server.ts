import type { NodeAPI } from 'node-red';
import { Problem, asProblem, text } from './base/texts';
import { register } from './runtime/adapter';
import { readCommand } from './track/commands/message';
import { CommandServer } from './track/tcp/server';
import { readServerSettings } from './track/tcp/settings';

const COMMANDS = 0;

function stopNodeRed(): void {
  // Node-RED stops in good order on SIGINT. A real signal would end it abruptly on Windows.
  if (!process.emit('SIGINT', 'SIGINT')) process.kill(process.pid, 'SIGINT');
}

export = (RED: NodeAPI): void =>
  register(
    RED,
    'tcp-command-server',
    (adapter, config) => {
      const credentials = adapter.node.credentials as { password?: string } | undefined;
      const settings = readServerSettings(config, credentials?.password);
      const server: CommandServer = new CommandServer(settings, {
        request: ({ id, command, argument, client }) => {
          const reply = (line: string): void => server.interpreter.reply(id, line);
          if (adapter.track?.takes(command))
            adapter.track.run(command, argument, id).then(
              (words) => reply(`OK ${words}`),
              (error: unknown) => reply(`ERR ${adapter.translate(asProblem(error))}`),
            );
          adapter.send(COMMANDS, { topic: 'command', command, payload: argument, commandId: id, client });
        },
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

      adapter.onInput((msg) => {
        const { topic, payload, commandId } = msg;
        if (typeof commandId === 'string')
          return server.interpreter.reply(
            commandId,
            typeof payload === 'string' ? payload : (JSON.stringify(payload) ?? ''),
          );
        if (topic === 'reply') return undefined;
        const order = readCommand(msg, settings.commands);
        if (order && order !== 'foreign')
          return server.interpreter.perform(order.command, order.argument(), 'flow').then((reply) => {
            if (reply.startsWith('ERR')) throw new Problem('command.failed', { reply });
          });
        const isLap =
          (topic === 'lap' || !topic) && typeof payload === 'object' && payload && !Buffer.isBuffer(payload);
        if (!isLap) throw new Problem('server.badMessage');
        return server.broadcast(payload);
      });
      adapter.offer(server.interpreter);
      adapter.onClose(() => server.close());
    },
    { credentials: { password: { type: 'password' } } },
  );
