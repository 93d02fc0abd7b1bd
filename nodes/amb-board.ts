import type { NodeAPI } from 'node-red';
import { networkAddress } from './base/network-address';
import { readFields } from './base/settings';
import { Problem, text } from './base/texts';
import { boardFields } from './http/settings';
import { Site } from './http/site';
import { type Adapter, register } from './runtime/adapter';
import { Mounts } from './runtime/mounts';

function start(adapter: Adapter, config: object, mounts: Mounts): void {
  const { RED, track } = adapter;
  const { path } = readFields(boardFields, config);
  if (!track) throw new Problem('track.missing');

  // `npm start` sets this when it simulates the decoder.
  const { ambIsDemo: isDemo = false } = RED.settings as { ambIsDemo?: boolean };
  const site = new Site(track, { language: adapter.language, userDir: RED.settings.userDir ?? '.', isDemo });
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
