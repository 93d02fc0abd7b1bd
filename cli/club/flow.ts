import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { packageRoot } from '../../nodes/base/package-root';
import { variableIn } from '../../nodes/base/settings';
import { readPairSettings } from '../../nodes/timing/laps/settings';
import type { ClubSettings } from './settings';

export interface FlowNode {
  id: string;
  type: string;
  [property: string]: unknown;
}

export function exampleFlow(): FlowNode[] {
  return JSON.parse(readFileSync(join(packageRoot, 'examples', 'bridge.json'), 'utf8')) as FlowNode[];
}

export function propertiesByType(club: ClubSettings): Record<string, Record<string, unknown>> {
  return {
    'amb-decoder-in': { host: club.AMB_IP, port: club.AMB_PORT, verbose: club.VERBOSE },
    'amb-lap-pair': { minLapTime: club.MIN_LAP_TIME, maxLapTime: club.MAX_LAP_TIME, gate: club.gate },
    'amb-talk': {
      enabled: club.TALK_ENABLE,
      language: club.TALK_LANGUAGE,
      mixerControl: club.SND_IF,
      volume: club.VOLUME,
      mediaDir: club.mediaDir,
    },
    'amb-session': {
      folder: club.SESSION_SAVE_FILE && join(dirname(club.SESSION_SAVE_FILE), 'amb-timing-laps'),
      rosterFile: club.rosterFile,
    },
    'tcp-command-server': { port: club.CMD_PORT, host: club.bind },
    'amb-rmonitor': { port: club.rmonitorPort, host: club.bind },
    'http request': { url: club.REMOTE_HTTP_URL },
  };
}

/** The example's own node of a type. Others that the user has added are theirs. */
export function exampleNode(flow: FlowNode[], example: FlowNode[], type: string): FlowNode | undefined {
  const id = example.find((node) => node.type === type)?.id;
  const candidates = flow.filter((node) => node.type === type);
  const isOnlyOneOfOurs = candidates.length === 1 && type !== 'http request';
  return candidates.find((node) => node.id === id) ?? (isOnlyOneOfOurs ? candidates[0] : undefined);
}

/** Writes the given settings into the flow. */
export function applySettings(flow: FlowNode[], club: ClubSettings, warn: (warning: string) => void): void {
  const example = exampleFlow();
  for (const [type, properties] of Object.entries(propertiesByType(club))) {
    const given = Object.fromEntries(Object.entries(properties).filter(([, value]) => value !== undefined));
    if (Object.keys(given).length === 0) continue;
    const node = exampleNode(flow, example, type);
    // AMB_BIND is for whichever ports there are.
    if (!node && type === 'amb-rmonitor' && given.port === undefined) continue;
    if (!node)
      warn(`The flow no longer has the example's ${type} node, so its ${Object.keys(given).join(', ')} stays unset.`);
    else Object.assign(node, given);
    if (node?.source === 'simulator' && given.host !== undefined) node.source = 'tcp';
    if (node && type === 'amb-lap-pair') checkLapBounds(node);
  }
}

function checkLapBounds(node: FlowNode): void {
  if ([node.minLapTime, node.maxLapTime].some(variableIn)) return;
  try {
    readPairSettings(node);
  } catch (error) {
    throw new Error(`MIN_LAP_TIME and MAX_LAP_TIME do not fit. ${(error as Error).message}`, { cause: error });
  }
}
