import type { NodeAPI } from 'node-red';
import { type Adapter, register, userPath } from './runtime/adapter';
import { Track } from './track/track';

/** `npm start` gives a password: one that it was told, which wins over the editor's, or one that it made up. */
interface HostSettings {
  ambDesk?: { password: string; overrides: boolean };
}

function start(adapter: Adapter): void {
  const { RED, node } = adapter;
  const folder = userPath(RED, 'amb-timing', `track-${encodeURIComponent(node.id)}`);
  const make = (): Track => new Track(folder, (problem) => adapter.log('warn', problem));
  const track = adapter.inherit({ key: folder, kind: Track, make });
  track.memory.writer.reopen();

  const typed = (node.credentials as { password?: string } | undefined)?.password?.trim();
  const { ambDesk: given } = RED.settings as HostSettings;
  track.password = (given?.overrides ? given.password : typed || given?.password) ?? '';
  Object.assign(node, { track });
}

export = (RED: NodeAPI): void => register(RED, 'amb-track', start, { credentials: { password: { type: 'password' } } });
