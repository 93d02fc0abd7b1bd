import type { NodeAPI } from 'node-red';

// Reads the deployed flows, for what a node must know before the others have started.

interface NodeConfig {
  id: string;
  type: string;
  z?: string;
  /** A node has `d` when it is switched off, and a tab `disabled`. */
  d?: boolean;
  disabled?: boolean;
  track?: string;
  source?: string;
  wires?: string[][];
}

function configsIn(RED: NodeAPI): NodeConfig[] {
  const configs: NodeConfig[] = [];
  RED.nodes.eachNode((config) => void configs.push(config));
  return configs;
}

/** A track with any real decoder is a real track. */
export function hasOnlySimulatedCars(RED: NodeAPI, trackId: unknown): boolean {
  const configs = configsIn(RED);
  const isOn = ({ d, z }: NodeConfig): boolean => !d && !configs.some(({ id, disabled }) => id === z && disabled);
  const decoders = configs.filter((each) => each.type === 'amb-decoder-in' && each.track === trackId && isOn(each));
  return decoders.length > 0 && decoders.every(({ source }) => source === 'simulator');
}

/** The nodes of a subflow are not listed under their own ids, and are taken to be wired. */
export function hasNoWire(RED: NodeAPI, id: string): boolean {
  const configs = configsIn(RED);
  return configs.some((each) => each.id === id) && !configs.some(({ wires }) => wires?.flat().includes(id));
}
