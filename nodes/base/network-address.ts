import { networkInterfaces } from 'node:os';

const FRESH_MS = 30_000;
/** Containers' and tunnels' addresses mean nothing to a phone. */
const VIRTUAL = /^(docker|br-|veth|virbr|tun|tailscale|wg)/;

let known: { address: string | null; atMs: number } | undefined;

/** The host's IPv4 addresses, Wi-Fi first: the cable may lead to the decoder alone. */
export function networkAddresses(): string[] {
  try {
    return Object.entries(networkInterfaces())
      .filter(([name]) => !VIRTUAL.test(name))
      .sort(([a], [b]) => Number(b.startsWith('wl')) - Number(a.startsWith('wl')))
      .flatMap(([, addresses = []]) => addresses.filter(({ family, internal }) => family === 'IPv4' && !internal))
      .map(({ address }) => address);
  } catch {
    return [];
  }
}

/** The one that phones most likely reach. */
export function networkAddress(): string | null {
  if (!known || performance.now() - known.atMs > FRESH_MS)
    known = { address: networkAddresses()[0] ?? null, atMs: performance.now() };
  return known.address;
}
