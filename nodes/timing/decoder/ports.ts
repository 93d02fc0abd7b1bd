// The variables are for tests, which may take no fixed port.

/** P3, the text protocol of older firmware, and Vostok's. */
export function knownPorts(): number[] {
  return (process.env.AMB_KNOWN_PORTS ?? '5403,5100,8899').split(',').map(Number).filter(Boolean);
}

/** Where decoders announce themselves. */
export function discoveryAddress(): { address: string; port: number } {
  const [address = '', port] = (process.env.AMB_DISCOVERY ?? '0.0.0.0:5303').split(':');
  return { address, port: Number(port) };
}
