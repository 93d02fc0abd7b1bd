import { BlockList, isIPv4 } from 'node:net';
import { networkInterfaces } from 'node:os';
import { Problem } from '../../base/texts';

/** Loopback counts as one small network, so that the simulator can stand in another. */
const LOOPBACK_PREFIX = 24;

function isOnOwnNetwork(host: string): boolean {
  const networks = new BlockList();
  for (const { family, address, cidr, internal } of Object.values(networkInterfaces()).flatMap((each) => each ?? [])) {
    if (family !== 'IPv4' || cidr === null) continue;
    networks.addSubnet(address, internal ? LOOPBACK_PREFIX : Number(cidr.split('/')[1]));
  }
  return networks.check(host);
}

/** Suggests an address for the timer beside the decoder's. */
function neighbourOf(host: string): string {
  const numbers = host.split('.');
  const last = numbers.pop() === '250' ? '251' : '250';
  return [...numbers, last].join('.');
}

/** Says what to do about a decoder whose address is in none of this host's networks. It is null for any other. */
export function subnetProblem(host: string): Problem | null {
  try {
    if (!isIPv4(host) || isOnOwnNetwork(host)) return null;
  } catch {
    // Some hosts do not tell their interfaces.
    return null;
  }
  if (host.startsWith('169.254.')) return new Problem('decoder.linkLocal', { host, own: `${neighbourOf(host)}/16` });
  return new Problem('decoder.otherSubnet', { host, own: `${neighbourOf(host)}/24` });
}
