import * as v from 'valibot';
import { type Settings, flag, host, port, readFields, rows } from '../../base/settings';
import { Problem, oneLine, text } from '../../base/texts';
import { COMMANDS, type Command, USUAL_TIMEOUT_MS } from '../commands/table';

const ownCommand = v.pipe(
  v.object({
    name: v.pipe(v.string(), v.trim(), v.toLowerCase(), v.regex(/^\/?[a-z][a-z\d_-]{0,31}$/)),
    changes: v.optional(v.boolean(), true),
    help: v.optional(v.string(), ''),
  }),
  v.transform(({ name, changes, help }): Command => ({
    name: name.replace('/', ''),
    changes,
    help: oneLine(help),
    usage: '[text]',
    doneBy: 'flow',
    timeoutMs: USUAL_TIMEOUT_MS,
  })),
);

export const serverFields = {
  port: port(3456),
  host: host(),
  trustNetwork: flag(false),
  allowClose: flag(false),
  commands: rows(ownCommand, text('expected.commands')),
};

export type ServerSettings = Settings<typeof serverFields> & { password: string };

export function readServerSettings(config: object, password = ''): ServerSettings {
  const settings = readFields(serverFields, config);
  const isClubsOwn = ({ name }: Command): boolean => settings.commands.some((own) => own.name === name);
  const commands = COMMANDS.filter((command) => !(command.givesWay && isClubsOwn(command)));
  for (const own of settings.commands) {
    if (commands.some(({ name, alias }) => own.name === name || own.name === alias)) {
      throw new Problem('server.nameTaken', { name: own.name });
    }
    commands.push(own);
  }
  return { ...settings, commands, password: password.trim() };
}
