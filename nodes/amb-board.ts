import type { NodeAPI } from 'node-red';
import { networkAddress } from './base/network-address';
import { readFields } from './base/settings';
import { Problem, text } from './base/texts';
import { boardFields } from './http/settings';
import { Site } from './http/site';
import { type Adapter, userPath } from './runtime/adapter';
import { Mounts } from './runtime/mounts';
import { register } from './runtime/register';

function start(adapter: Adapter, config: object, mounts: Mounts): void {
  const { RED, track } = adapter;
  const { path } = readFields(boardFields, config);
  if (!track) throw new Problem('track.missing');
  mounts.refuseIfTaken(path);

  // `npm start` sets these: whether it simulates the decoder, and how to restart the flows.
  const { ambIsDemo: isDemo = false, ambRestart: restart } = RED.settings as {
    ambIsDemo?: boolean;
    ambRestart?: () => void;
  };
  const site = new Site(track, { language: adapter.language, userDir: userPath(RED), isDemo, restart });
  adapter.onClose(() => site.close());
  const show = (taken: string[]): void => {
    const address = mounts.addressOf(path, networkAddress());
    if (taken.length === 0) return adapter.status('green', text('board.serving', { address }));
    const warning = text('board.routesTaken', { routes: taken.join(', '), address });
    adapter.log('warn', warning);
    adapter.status('yellow', warning);
  };
  adapter.onClose(mounts.add(path, site, show));
}

export = (RED: NodeAPI): void => {
  const mounts = new Mounts(RED);
  register(RED, 'amb-board', (adapter, config) => start(adapter, config, mounts));
};
