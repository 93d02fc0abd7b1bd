import { dirname, join } from 'node:path';

export const SETTINGS_FILE = '/etc/lap-timer.env';

export interface Installation {
  user: string;
  /** The real path of the `node` program, which may lie outside systemd's PATH. */
  node: string;
  clone: string;
}

/** In a unit file `%` begins a specifier. */
const literal = (text: string): string => text.replaceAll('%', '%%');
const quoted = (text: string): string => `"${text.replace(/["\\]/g, '\\$&')}"`;

export function unitFile({ user, node, clone }: Installation): string {
  const start = join(clone, 'dist/cli/launcher/start.js').replaceAll('$', '$$$$');
  const path = `PATH=${dirname(node)}:/usr/local/bin:/usr/bin:/bin`;
  return `[Unit]
Description=Lap timer
After=network.target sound.target

[Service]
User=${literal(user)}
SupplementaryGroups=audio
WorkingDirectory=${literal(clone)}
Environment=${literal(quoted(path))}
EnvironmentFile=-${SETTINGS_FILE}
ExecStart=${literal(quoted(node))} --max-old-space-size=512 ${literal(quoted(start))} --service
Restart=on-failure
RestartSec=5

[Install]
WantedBy=multi-user.target
`;
}

/** The settings file with these settings in it. Its other lines stay as they are. */
export function withSettings(file: string, settings: Map<string, string>): string {
  const kept = file.split('\n').filter((line) => line !== '' && !settings.has(line.replace(/=.*/s, '').trim()));
  const given = [...settings].map(([name, value]) => `${name}="${value.replace(/["\\$`]/g, '\\$&')}"`);
  return [...kept, ...given].map((line) => `${line}\n`).join('');
}
