import type { NodeAPI } from 'node-red';
import { asProblem, render, text } from './base/texts';
import { finishRestore } from './http/backup/restoring';
import { ACCESS, Access } from './http/desk/access';
import { type Adapter, userPath } from './runtime/adapter';
import { Deploys } from './runtime/deploys';
import { register } from './runtime/register';
import { Track, trackFolder } from './track/track';

/** `npm start` gives a password: one that it was told, which wins over the editor's, or one that it made up. */
interface HostSettings {
  ambDesk?: { password: string; overrides: boolean };
}

function start(adapter: Adapter): void {
  const { RED, node } = adapter;
  const folder = trackFolder(userPath(RED), node.id);
  const make = (): Track => new Track(folder, (problem) => adapter.log('warn', problem));
  const track = adapter.inherit({ key: folder, kind: Track, make });
  track.writer.reopen();

  const typed = (node.credentials as { password?: string } | undefined)?.password?.trim();
  const { ambDesk: given } = RED.settings as HostSettings;
  const password = given?.overrides ? given.password : typed || given?.password;
  const access = adapter.inherit({
    key: `access ${folder}`,
    kind: Access,
    make: () => new Access(folder, track.writer),
  });
  access.usePassword(password ?? '');
  adapter.onClose(track.slots.fill(ACCESS, access));
  Object.assign(node, { track, usesGivenPassword: password === given?.password });
}

/** A backup that was given to the desk takes effect while no node has its files open. */
function restoreAtStart(RED: NodeAPI): void {
  RED.events.on('flows:starting', () => {
    try {
      if (!Deploys.of(RED).isDeploying) finishRestore(userPath(RED));
    } catch (error) {
      RED.log.error(render(text('restore.failed', { cause: asProblem(error) }), RED._('common.language')));
    }
  });
}

export = (RED: NodeAPI): void => {
  register(RED, 'amb-track', start, { credentials: { password: { type: 'password' } } });
  restoreAtStart(RED);
};
