import { join } from 'node:path';
import { Track, trackFolder } from '../../nodes/track/track';
import { type FlowNode, exampleFlow, exampleNode, propertiesByType } from '../club/flow';
import type { ClubSettings } from '../club/settings';
import { warn } from '../failure';
import { isObject, parse, writeWhole } from './saved-files';

/** These can be set by command too. Nothing secret is among them. */
const COMMANDED = ['minLapTime', 'maxLapTime', 'enabled', 'language', 'volume'];

/** A setting that is given anew ends what a command has set. One that a service gives at every start does not. */
export async function dropOvertaken(userDir: string, flow: FlowNode[], club: ClubSettings): Promise<void> {
  const path = join(userDir, 'given.json');
  const before = parse(path, isObject) ?? {};
  const now: Record<string, unknown> = {};
  for (const [type, properties] of Object.entries(propertiesByType(club))) {
    const given = COMMANDED.filter((property) => properties[property] !== undefined);
    for (const property of given) now[property] = properties[property];
    const anew = given.filter((property) => before[property] !== properties[property]);
    const node = exampleNode(flow, exampleFlow(), type);
    if (anew.length === 0 || typeof node?.track !== 'string' || node.track === '') continue;
    const track = new Track(trackFolder(userDir, node.track), ({ message }) => warn(message));
    track.settings.drop(node.id, anew);
    await track.close();
  }
  if (JSON.stringify(now) !== JSON.stringify(before)) writeWhole(path, JSON.stringify(now));
}
