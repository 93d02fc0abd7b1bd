import type { IncomingMessage } from 'node:http';
import { isIP } from 'node:net';
import { hostname } from 'node:os';
import { isFromThisMachine } from '../../nodes/shared/access';

/** Whether a request may reach an editor that has no password. Whoever can open it can run commands. */
export function mayUseOpenEditor({ socket, headers: { host = '', origin } }: IncomingMessage): boolean {
  // A page on this machine's browser can reach loopback too: by a name of its own that resolves here, or by a form.
  const name = host
    .replace(/:\d+$/, '')
    .replace(/^\[|\]$/g, '')
    .toLowerCase();
  const ownNames = ['localhost', hostname().toLowerCase(), `${hostname().toLowerCase()}.local`];
  const isOwnName = isIP(name) !== 0 || ownNames.includes(name);
  return isFromThisMachine(socket) && isOwnName && (origin === undefined || origin === `http://${host}`);
}
