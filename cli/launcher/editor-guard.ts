import type { IncomingMessage } from 'node:http';
import { isIP } from 'node:net';
import { hostname } from 'node:os';
import { isFromThisMachine } from '../../nodes/base/access';

const PROXY_HEADER =
  /^(via$|(x-)?forwarded|x-(real|client|cluster-client|original|envoy|proxy|remote)-|(cf|cdn|tailscale|ngrok|proxy)-|(true-|fastly-)?client-ip$)/;

/** A proxy on this machine makes every visitor look local. nginx by default adds no header, but speaks HTTP/1.0. */
function showsProxy({ httpVersion, headers }: IncomingMessage): boolean {
  return httpVersion === '1.0' || httpVersion === '0.9' || Object.keys(headers).some((name) => PROXY_HEADER.test(name));
}

/** Whether a request may reach an editor that has no password. Whoever can open it can run commands. */
export function mayUseOpenEditor(request: IncomingMessage): boolean {
  const { socket, headers } = request;
  const { host = '', origin } = headers;
  if (showsProxy(request)) return false;
  // A page on this machine's browser can reach loopback too: by a name of its own that resolves here, or by a form.
  const name = host
    .replace(/:\d+$/, '')
    .replace(/^\[|\]$/g, '')
    .toLowerCase();
  const ownNames = ['localhost', hostname().toLowerCase(), `${hostname().toLowerCase()}.local`];
  const isOwnName = isIP(name) !== 0 || ownNames.includes(name);
  return isFromThisMachine(socket) && isOwnName && (origin === undefined || origin === `http://${host}`);
}
